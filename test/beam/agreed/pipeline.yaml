# Every assertion here also holds on the Python runner of Beam 2.78.
options:
  yaml_experimental_features: [javascript]
pipeline:
  transforms:
    - type: Create
      name: Rows
      config:
        elements: &rows
          - { k: a, n: 1, x: 1.5, b: true }
          - { k: a, n: 2, x: 2.0, b: false }
          - { k: b, n: 7, x: 0.5, b: true }
    - type: Create
      name: Gaps
      config: { elements: [{ k: a, n: 1 }, { k: a, n: null }, { k: null, n: 3 }, { k: '', n: 0 }] }
    - { type: AssertEqual, name: Aliases, input: Rows, config: { elements: *rows } }

    - type: chain
      name: Scalars
      source: { type: Create, config: { elements: [1, 2] } }
      sink: { type: AssertEqual, config: { elements: [{ element: 2 }, { element: 1 }] } }
    - type: chain
      name: PlainWords
      transforms:
        - { type: Create, config: { elements: [{ a: yes, b: off, c: 010, d: 1_000, e: 1e3, y: n, g: 1.0e+3, h: 09 }] } }
        - type: AssertEqual
          config: { elements: [{ a: true, b: false, c: 8, d: 1000, e: '1e3', y: 'n', g: 1000, h: '09' }] }
    - type: chain
      name: Ragged
      transforms:
        - { type: Create, config: { elements: [{ a: 1, l: [1, 2] }, { b: x, l: [] }] } }
        - { type: AssertEqual, config: { elements: [{ a: 1, b: null, l: [1, 2] }, { a: null, b: x, l: [] }] } }

    - type: chain
      name: Generic
      input: Rows
      transforms:
        - { type: Filter, config: { keep: n > 1 } }
        - { type: MapToFields, config: { fields: { key: k, one: 1, half: 0.5, s: '"hi"', small: x < 1.0 } } }
        - type: AssertEqual
          config:
            elements:
              - { key: a, one: 1, half: 0.5, s: hi, small: false }
              - { key: b, one: 1, half: 0.5, s: hi, small: true }
    - type: chain
      name: Append
      input: Rows
      transforms:
        - { type: MapToFields, config: { append: true, drop: [x, n, b], fields: { n: x } } }
        - { type: AssertEqual, config: { elements: [{ k: a, n: 1.5 }, { k: a, n: 2 }, { k: b, n: 0.5 }] } }
    - type: chain
      name: Truth
      input: Gaps
      transforms:
        - { type: Filter, config: { keep: n } }
        - { type: Filter, name: NotA, config: { language: python, keep: k != "a" } }
        - { type: AssertEqual, config: { elements: [{ k: null, n: 3 }] } }

    - type: chain
      name: Aggregates
      input: Rows
      transforms:
        - type: Combine
          config:
            group_by: k
            combine:
              n: sum
              low: { value: x, fn: min }
              high: { value: n, fn: { type: max } }
              mid: { value: n, fn: mean }
              some: { value: b, fn: any }
              every: { value: b, fn: all }
        - type: AssertEqual
          config:
            elements:
              - { k: a, n: 3, low: 1.5, high: 2, mid: 1.5, some: true, every: false }
              - { k: b, n: 7, low: 0.5, high: 7, mid: 7, some: true, every: true }
    - type: chain
      name: NullsCount
      input: Gaps
      transforms:
        - { type: Combine, config: { group_by: [k], combine: { n: count, every: { value: n, fn: all } } } }
        - type: AssertEqual
          config:
            elements: [{ k: a, n: 2, every: false }, { k: null, n: 1, every: true }, { k: '', n: 1, every: false }]
    - type: chain
      name: Lists
      transforms:
        - { type: Create, config: { elements: [{ k: a, n: 1 }, { k: a, n: 1 }, { k: b, n: null }] } }
        - { type: Combine, config: { group_by: k, combine: { n: group } } }
        - { type: AssertEqual, config: { elements: [{ k: a, n: [1, 1] }, { k: b, n: [null] }] } }
    - type: chain
      name: Concat
      transforms:
        - { type: Create, config: { elements: [{ l: [4, 4] }, { l: [4] }] } }
        - { type: Combine, config: { group_by: [], combine: { l: concat } } }
        - { type: AssertEqual, config: { elements: [{ l: [4, 4, 4] }] } }

    - type: chain
      name: JavaScript
      input: Rows
      transforms:
        - { type: Filter, config: { language: javascript, keep: n % 2 } }
        - type: MapToFields
          config:
            language: javascript
            fields:
              upper: k.toUpperCase()
              half: n / 2
              both: { callable: 'function both(row) { return row.k + row.n }' }
              next: { expression: n + 1, output_type: number }
        - type: AssertEqual
          config:
            elements: [{ upper: A, half: 0.5, both: a1, next: 2 }, { upper: B, half: 3.5, both: b7, next: 8 }]
    - type: MapToFields
      name: Risky
      input: Gaps
      config: { language: javascript, fields: { size: k.length }, error_handling: { output: bad } }
    - { type: AssertEqual, name: Good, input: Risky, config: { elements: [{ size: 1 }, { size: 1 }, { size: 0 }] } }
    - type: chain
      name: Bad
      input: Risky.bad
      transforms:
        - { type: MapToFields, config: { language: javascript, fields: { n: element.n, said: msg.length > 0 } } }
        - { type: AssertEqual, config: { elements: [{ n: 3, said: true }] } }
    - { type: Filter, name: Ordered, input: Gaps, config: { keep: n > 1, error_handling: { output: bad } } }
    - type: chain
      name: Unordered
      input: Ordered.bad
      transforms:
        - { type: MapToFields, config: { fields: { row: element } } }
        - { type: AssertEqual, config: { elements: [{ row: { k: a, n: null } }] } }

    - { type: AssertEqual, name: Forward, input: Nested, config: { elements: [{ n: 7 }, { n: 7 }] } }
    - type: composite
      name: Nested
      input: [Rows, Rows]
      output: MapToFields
      transforms:
        - { type: MapToFields, input: Large, config: { fields: { n: n } } }
        - { type: Filter, name: Large, input: input, config: { keep: n > 2 } }
    - { type: Create, name: One, config: { elements: [{ a: 1, b: x }] } }
    - { type: Create, name: Other, config: { elements: [{ c: 2, b: z }] } }
    - { type: Flatten, name: Both, input: [One, Other] }
    - type: AssertEqual
      name: ByName
      input: Both
      config: { elements: [{ a: 1, b: x, c: null }, { a: null, b: z, c: 2 }] }

    - type: chain
      name: Csv
      source: { type: ReadFromCsv, config: { path: typed.csv } }
      sink:
        type: AssertEqual
        config:
          elements:
            - { id: 1, day: 1/31/2024, at: '2024-03-01 10:00:00', ok: true, v: 1.5, s: x }
            - { id: 2, day: 2/1/2024, at: '2024-03-02 11:00:00', ok: false, v: 2, s: 'a,"b"' }
    - type: chain
      name: Glob
      source: { type: ReadFromCsv, config: { path: ./part-*.csv, delimiter: ';', comment: '#' } }
      sink: { type: AssertEqual, config: { elements: [{ a: 1, b: x }, { a: 2, b: 'y' }] } }
    - type: chain
      name: Json
      source: { type: ReadFromJson, config: { path: rows.jsonl } }
      sink:
        type: AssertEqual
        config: { elements: [{ a: 1, d: '2024-03-01', s: '7' }, { a: 2, d: '2024-03-02', s: '8' }] }
