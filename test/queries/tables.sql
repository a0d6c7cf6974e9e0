CREATE TEMP VIEW pets AS SELECT * FROM VALUES (1, 'Ada', 'cat', 10, 4.5), (2, 'Bo', 'dog', 10, 21.0), (3, 'Cy', 'cat', 20, 3.5), (4, 'Di', 'fish', NULL, NULL), (5, 'Ed', 'dog', 40, 21.0) AS pets(id, name, kind, vet, kg);
CREATE TEMP VIEW vets AS SELECT * FROM VALUES (10, 'Kim', 'Bern'), (20, 'Lee', 'Oslo'), (30, 'Max', NULL) AS vets(vet, name, city);
CREATE TEMP VIEW visits AS SELECT * FROM VALUES (1, DATE '2024-01-01', 50), (1, DATE '2024-01-03', 70), (2, DATE '2024-01-03', 70), (3, DATE '2024-02-10', NULL) AS visits(id, day, fee);
CREATE TEMP VIEW boxes AS SELECT * FROM VALUES (1, array(3, 4), map('a', 1), named_struct('w', 2, 'lid', named_struct('x', 5, 'y', 6))), (2, array(), NULL, NULL) AS boxes(id, items, tags, size);
