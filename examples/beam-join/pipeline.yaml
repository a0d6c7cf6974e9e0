# Run it from this folder: tsql run pipeline.yaml
pipeline:
  transforms:
    - type: ReadFromCsv
      name: Parts
      config:
        path: parts.csv

    - type: ReadFromCsv
      name: Stock
      config:
        path: stock.csv

    - type: ReadFromJson
      name: Routes
      config:
        path: routes.jsonl

    - type: Filter
      name: InStock
      input: Stock
      config:
        keep: quantity > 0

    # Every row of stock is kept, even if its part is unknown or its depot has no route.
    - type: Join
      input: { p: Parts, s: InStock, r: Routes }
      config:
        type: { outer: [s] }
        equalities:
          - { p: id, s: part_id }
          - { s: depot, r: depot }
        fields:
          p: { part: name }
          s: [depot, quantity]
          r: [route]

    - type: WriteToCsv
      name: Deliveries
      input: Join
      config:
        path: out/deliveries.csv
