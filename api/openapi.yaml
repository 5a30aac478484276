# The source of openapi.json, which the program embeds. After a change, run api/render_openapi.py.
openapi: 3.1.0
info:
  title: robustd
  version: 0.3.0
  summary: The decision whose worst case is best, with a certificate.
  description: Post a problem and a set of possible costs. The result is the solution whose worst case is best,
    with a certificate that no scenario is worse, which anyone can check without a solver. Answers may gain fields;
    none is renamed or removed. In a request, a field that is `null` counts as absent. A body that fits its schema
    can still get a 422, for instance when its lengths disagree. Answers of 1 KiB or more are gzipped for a client that accepts it.
servers:
- {url: /}
security:
- {}
- key: []
paths:
  /v1/jobs:
    post:
      operationId: submitJob
      summary: Submit a job
      description: 'Any body may be sent with `Content-Encoding: gzip`.'
      parameters:
      - {$ref: '#/components/parameters/wait'}
      - name: notify
        in: query
        description: When the job ends, its record is posted to this URL; see `webhooks`. It must lie under a prefix in
          the server's `--notify-allow`.
        schema: {type: string, maxLength: 2000}
      - name: Idempotency-Key
        in: header
        description: Repeating the same body with the same key gives the first job, and no second one.
        schema: {type: string, maxLength: 255, pattern: '^[ -~]*$'}
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: '#/components/schemas/Job'}
            examples:
              depots:
                value:
                  name: depots
                  problem:
                    type: set_cover
                    elements: 3
                    sets: [[0, 1], [1, 2], [0, 1, 2]]
                    costs: [2, 2, 3]
                  uncertainty:
                    type: budget
                    deviations: [0.5, 0.5, 4]
                    gamma: 1
              file:
                value:
                  problem:
                    type: file
                    data: 'from,to,cost,deviation

                      A,B,4,9

                      A,C,3,1

                      C,B,3,1

                      '
                    source: A
                    target: B
                  uncertainty: {type: budget, gamma: 1}
      responses:
        '200':
          description: 'With `wait`: the job has ended.'
          headers:
            Location:
              description: The job's address.
              required: true
              schema: {type: string}
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Record'}
        '202':
          description: The job is stored durably.
          headers:
            Location:
              description: The job's address.
              required: true
              schema: {type: string}
          links:
            getJob:
              operationId: getJob
              parameters: {id: $response.body#/id}
            getResult:
              operationId: getResult
              parameters: {id: $response.body#/id}
            cancelJob:
              operationId: cancelJob
              parameters: {id: $response.body#/id}
            deleteJob:
              operationId: deleteJob
              parameters: {id: $response.body#/id}
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Record'}
        '400': {$ref: '#/components/responses/BadRequest'}
        '401': {$ref: '#/components/responses/Unauthorized'}
        '403': {$ref: '#/components/responses/Forbidden'}
        '413': {$ref: '#/components/responses/TooLarge'}
        '415': {$ref: '#/components/responses/UnsupportedEncoding'}
        '422': {$ref: '#/components/responses/Invalid'}
        '429': {$ref: '#/components/responses/QueueFull'}
        '500': {$ref: '#/components/responses/Crashed'}
        '503': {$ref: '#/components/responses/Unavailable'}
    get:
      operationId: listJobs
      summary: List jobs, newest first
      parameters:
      - name: state
        in: query
        description: Only jobs in this state.
        schema: {$ref: '#/components/schemas/State'}
      - name: name
        in: query
        description: Only jobs whose name holds this text. The case of the letters A to Z does not matter.
        schema: {type: string}
      - name: limit
        in: query
        description: A page holds at most 1000.
        schema:
          type: integer
          minimum: 1
          maximum: 1000000000
          default: 50
      - name: cursor
        in: query
        description: From `next`.
        schema: {type: string, pattern: '^[0-9]{1,15}$'}
      responses:
        '200':
          description: One page.
          content:
            application/json:
              schema:
                type: object
                required: [jobs, next]
                properties:
                  jobs:
                    type: array
                    items: {$ref: '#/components/schemas/Record'}
                  next:
                    type: [string, 'null']
                    description: The cursor of the next page.
        '400': {$ref: '#/components/responses/BadRequest'}
        '401': {$ref: '#/components/responses/Unauthorized'}
        '403': {$ref: '#/components/responses/Forbidden'}
        '503': {$ref: '#/components/responses/Unavailable'}
  /v1/jobs/{id}:
    get:
      operationId: getJob
      summary: Get a job's record
      parameters:
      - {$ref: '#/components/parameters/id'}
      - {$ref: '#/components/parameters/wait'}
      responses:
        '200':
          description: The record, with live progress.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Record'}
        '400': {$ref: '#/components/responses/BadRequest'}
        '401': {$ref: '#/components/responses/Unauthorized'}
        '403': {$ref: '#/components/responses/Forbidden'}
        '404': {$ref: '#/components/responses/NotFound'}
        '503': {$ref: '#/components/responses/Unavailable'}
    delete:
      operationId: deleteJob
      summary: Cancel and remove a job
      parameters:
      - {$ref: '#/components/parameters/id'}
      responses:
        '204': {description: It is gone.}
        '401': {$ref: '#/components/responses/Unauthorized'}
        '403': {$ref: '#/components/responses/Forbidden'}
        '404': {$ref: '#/components/responses/NotFound'}
        '503': {$ref: '#/components/responses/Unavailable'}
  /v1/jobs/{id}/result:
    get:
      operationId: getResult
      summary: Get the result
      parameters:
      - {$ref: '#/components/parameters/id'}
      responses:
        '200':
          description: The result.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Result'}
        '401': {$ref: '#/components/responses/Unauthorized'}
        '403': {$ref: '#/components/responses/Forbidden'}
        '404': {$ref: '#/components/responses/NotFound'}
        '409': {$ref: '#/components/responses/NotYet'}
        '503': {$ref: '#/components/responses/Unavailable'}
  /v1/jobs/{id}/solution:
    get:
      operationId: getSolution
      summary: Get the solution
      parameters:
      - {$ref: '#/components/parameters/id'}
      - name: format
        in: query
        description: Overrides `Accept`.
        schema:
          type: string
          enum: [json, csv, xlsx]
      responses:
        '200':
          description: As JSON; as CSV by `Accept` or `format`; or by `format` as a workbook, with the worst
            case and the certificate. A spreadsheet model gets its own workbook back, in its own format, with the
            plan filled in. For a job that is running, waits to go on or has failed, it is the best
            so far, and has the header `Robustd-Provisional`.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Solution'}
            text/csv:
              schema: {type: string}
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema: {type: string, format: binary}
            application/vnd.ms-excel.sheet.macroenabled.12:
              schema: {type: string, format: binary}
            application/vnd.oasis.opendocument.spreadsheet:
              schema: {type: string, format: binary}
        '400': {$ref: '#/components/responses/BadRequest'}
        '401': {$ref: '#/components/responses/Unauthorized'}
        '403': {$ref: '#/components/responses/Forbidden'}
        '404': {$ref: '#/components/responses/NotFound'}
        '409': {$ref: '#/components/responses/NotYet'}
        '413': {$ref: '#/components/responses/TooLarge'}
        '422': {$ref: '#/components/responses/Invalid'}
        '500': {$ref: '#/components/responses/Crashed'}
        '503': {$ref: '#/components/responses/Unavailable'}
  /v1/jobs/{id}/certificate:
    get:
      operationId: getCertificate
      summary: Get the certificate
      parameters:
      - {$ref: '#/components/parameters/id'}
      responses:
        '200':
          description: The certificate.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Certificate'}
        '401': {$ref: '#/components/responses/Unauthorized'}
        '403': {$ref: '#/components/responses/Forbidden'}
        '404': {$ref: '#/components/responses/NotFound'}
        '409': {$ref: '#/components/responses/NotYet'}
        '503': {$ref: '#/components/responses/Unavailable'}
  /v1/jobs/{id}/input:
    get:
      operationId: getInput
      summary: Get the job as it was submitted
      parameters:
      - {$ref: '#/components/parameters/id'}
      responses:
        '200':
          description: The same bytes, gunzipped.
          content:
            application/json:
              schema: {type: object}
        '401': {$ref: '#/components/responses/Unauthorized'}
        '403': {$ref: '#/components/responses/Forbidden'}
        '404': {$ref: '#/components/responses/NotFound'}
        '503': {$ref: '#/components/responses/Unavailable'}
  /v1/jobs/{id}/events:
    get:
      operationId: streamEvents
      summary: Follow a job
      parameters:
      - {$ref: '#/components/parameters/id'}
      responses:
        '200':
          description: Events `state` and `progress`, each with the JSON data `id`, `state` and the fields
            of a record's `progress`. The stream ends with the job; a job that is removed ends it with the state `deleted`.
          content:
            text/event-stream:
              schema:
                type: object
                required: [event, data]
                properties:
                  event: {enum: [state, progress]}
                  data: {type: string, contentMediaType: application/json}
        '401': {$ref: '#/components/responses/Unauthorized'}
        '403': {$ref: '#/components/responses/Forbidden'}
        '404': {$ref: '#/components/responses/NotFound'}
        '503': {$ref: '#/components/responses/Unavailable'}
  /v1/jobs/{id}/receipt:
    get:
      operationId: getReceipt
      summary: Get a signed receipt
      parameters:
      - {$ref: '#/components/parameters/id'}
      responses:
        '200':
          description: A compact JWS (EdDSA). Its payload has `id`, `bound`, and the hex digests `input_sha256`
            and `result_sha256` of the bytes that `/input` and `/result` return.
          content:
            application/jose:
              schema: {type: string}
        '401': {$ref: '#/components/responses/Unauthorized'}
        '403': {$ref: '#/components/responses/Forbidden'}
        '404': {$ref: '#/components/responses/NotFound'}
        '409': {$ref: '#/components/responses/NotYet'}
        '503': {$ref: '#/components/responses/Unavailable'}
  /v1/jobs/{id}/cancel:
    post:
      operationId: cancelJob
      summary: Stop a job, and keep its best solution
      parameters:
      - {$ref: '#/components/parameters/id'}
      responses:
        '200':
          description: The record. A job that had ended stays as it was.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Record'}
        '401': {$ref: '#/components/responses/Unauthorized'}
        '403': {$ref: '#/components/responses/Forbidden'}
        '404': {$ref: '#/components/responses/NotFound'}
        '503': {$ref: '#/components/responses/Unavailable'}
  /v1/evaluate:
    post:
      operationId: evaluate
      summary: Find a given solution's worst case
      description: >-
        A history has no set until it is solved; use the `costs` and `uncertainty`, or the `set`, of its result. With
        `parameters`, the solution is what is decided now, and the best policy for it is sought for up to 20 seconds.
      parameters:
      - name: rows
        in: query
        description: For a solution that can break an uncertain row, a 422 that names it, or an answer with each `excess`.
        schema: {type: string, enum: [refuse, report], default: refuse}
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [job, solution]
              additionalProperties: false
              properties:
                job: {$ref: '#/components/schemas/Job'}
                solution: {$ref: '#/components/schemas/GivenSolution'}
            examples:
              depots:
                value:
                  job:
                    name: depots
                    problem:
                      type: set_cover
                      elements: 3
                      sets: [[0, 1], [1, 2], [0, 1, 2]]
                      costs: [2, 2, 3]
                    uncertainty:
                      type: budget
                      deviations: [0.5, 0.5, 4]
                      gamma: 1
                  solution:
                    indices: [2]
      responses:
        '200':
          description: With its certificate.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Evaluation'}
        '400': {$ref: '#/components/responses/BadRequest'}
        '401': {$ref: '#/components/responses/Unauthorized'}
        '403': {$ref: '#/components/responses/Forbidden'}
        '413': {$ref: '#/components/responses/TooLarge'}
        '415': {$ref: '#/components/responses/UnsupportedEncoding'}
        '422': {$ref: '#/components/responses/Invalid'}
        '500': {$ref: '#/components/responses/Crashed'}
        '503': {$ref: '#/components/responses/Unavailable'}
  /v1/decide:
    post:
      operationId: decide
      summary: Say what to do once the parameters are known
      description: >-
        It follows an affine rule, for the variables whose parameters are known. With exact recourse or scenarios it needs
        all values, and solves for the best response.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [job, result, values]
              additionalProperties: false
              properties:
                job: {$ref: '#/components/schemas/Job'}
                result:
                  type: object
                  description: The job's result, or a record that holds it.
                values:
                  description: The parameters' values, in order or by name. One that is null or left out is not known yet.
                  oneOf:
                  - {type: array, items: {type: [number, 'null']}}
                  - {type: object, additionalProperties: {type: [number, 'null']}}
            examples:
              stock:
                value:
                  job:
                    problem:
                      type: milp
                      names: [stock, rush]
                      costs: [1, 3]
                      upper: [20, 20]
                      rows:
                      - {name: serve, indices: [0, 1], values: [1, 1], lower: 10}
                    parameters:
                      names: [demand]
                      usual: [10]
                      set: {type: scenarios, scenarios: [[8], [10], [10], [16]], tail: 1}
                      effects: [{parameter: demand, row: serve, by: 1}]
                      adaptive: [{variables: [rush]}]
                  result:
                    status: optimal
                    solution: {indices: [0], values: [10]}
                    objective: {nominal: 10, worst_case: 14.5, best_bound: 14.5, gap: 0}
                    worst_case_parameters: [16]
                    certificate: {bound: 14.5}
                    policy:
                      scenarios: [[0, 0], [0, 0], [0, 0], [0, 6]]
                  values: {demand: 13}
      responses:
        '200':
          description: The response, or why there is none.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Decision'}
        '400': {$ref: '#/components/responses/BadRequest'}
        '401': {$ref: '#/components/responses/Unauthorized'}
        '403': {$ref: '#/components/responses/Forbidden'}
        '413': {$ref: '#/components/responses/TooLarge'}
        '415': {$ref: '#/components/responses/UnsupportedEncoding'}
        '422': {$ref: '#/components/responses/Invalid'}
        '500': {$ref: '#/components/responses/Crashed'}
        '503': {$ref: '#/components/responses/Unavailable'}
  /v1/verify:
    post:
      operationId: verify
      summary: Check a result without a solver
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [job, result]
              additionalProperties: false
              properties:
                job: {$ref: '#/components/schemas/Job'}
                result:
                  type: object
                  description: A result, or a record that holds one.
            examples:
              depots:
                value:
                  job:
                    name: depots
                    problem:
                      type: set_cover
                      elements: 3
                      sets: [[0, 1], [1, 2], [0, 1, 2]]
                      costs: [2, 2, 3]
                    uncertainty:
                      type: budget
                      deviations: [0.5, 0.5, 4]
                      gamma: 1
                  result:
                    status: optimal
                    solution:
                      indices: [0, 1]
                      values: [1, 1]
                    objective: {nominal: 4, worst_case: 4.5, best_bound: 4.5, gap: 0}
                    worst_case_scenario:
                      indices: [0]
                      values: [0.5]
                    certificate:
                      bound: 4.5
                      theta: [0.5]
                      y:
                        indices: []
                        values: []
                    relaxation:
                      bound: 3
                      scenario:
                        indices: [0]
                        values: [0.5]
                      multipliers: [1, 0, 2]
                    method:
                      name: theta_search
                      guarantee: deterministic
                      ratio: 1
                      oracle_calls: 3
                    stopped_by: gap
                    seconds: 0.001
      responses:
        '200':
          description: What was checked, in words.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Verdict'}
        '400': {$ref: '#/components/responses/BadRequest'}
        '401': {$ref: '#/components/responses/Unauthorized'}
        '403': {$ref: '#/components/responses/Forbidden'}
        '413': {$ref: '#/components/responses/TooLarge'}
        '415': {$ref: '#/components/responses/UnsupportedEncoding'}
        '422': {$ref: '#/components/responses/Invalid'}
        '500': {$ref: '#/components/responses/Crashed'}
        '503': {$ref: '#/components/responses/Unavailable'}
  /v1/convert:
    post:
      operationId: convert
      summary: Get the explicit job, or its dualized model
      parameters:
      - name: to
        in: query
        description: The form.
        schema:
          type: string
          enum: [json, mps, lp]
          default: json
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: '#/components/schemas/Job'}
            examples:
              file:
                value:
                  problem:
                    type: file
                    data: 'from,to,cost,deviation

                      A,B,4,9

                      A,C,3,1

                      C,B,3,1

                      '
                    source: A
                    target: B
                  uncertainty: {type: budget, gamma: 1}
      responses:
        '200':
          description: The job, or the model as text.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Job'}
            text/plain:
              schema: {type: string}
        '400': {$ref: '#/components/responses/BadRequest'}
        '401': {$ref: '#/components/responses/Unauthorized'}
        '403': {$ref: '#/components/responses/Forbidden'}
        '413': {$ref: '#/components/responses/TooLarge'}
        '415': {$ref: '#/components/responses/UnsupportedEncoding'}
        '422': {$ref: '#/components/responses/Invalid'}
        '500': {$ref: '#/components/responses/Crashed'}
        '503': {$ref: '#/components/responses/Unavailable'}
  /v1/inspect:
    post:
      operationId: inspect
      summary: See how a file would be read
      description: A file that cannot be read to the end, or whose settings are missing or wrong, is described as
        far as it goes, with a `refusal`. The problem's `type`, `rows`, `require`, `forbid` and `fix` are ignored here.
      parameters:
      - name: history
        in: query
        description: Read it as for a job whose history is in its own `columns`, or in another `file`.
        schema: {type: string, enum: [columns, file]}
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: '#/components/schemas/File'}
            examples:
              file:
                value:
                  type: file
                  data: 'from,to,cost,deviation

                    A,B,4,9

                    A,C,3,1

                    C,B,3,1

                    '
                  source: A
                  target: B
      responses:
        '200':
          description: Its format, for a table its columns, and for a spreadsheet model its cells.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Inspection'}
        '400': {$ref: '#/components/responses/BadRequest'}
        '401': {$ref: '#/components/responses/Unauthorized'}
        '403': {$ref: '#/components/responses/Forbidden'}
        '413': {$ref: '#/components/responses/TooLarge'}
        '415': {$ref: '#/components/responses/UnsupportedEncoding'}
        '422': {$ref: '#/components/responses/Invalid'}
        '500': {$ref: '#/components/responses/Crashed'}
        '503': {$ref: '#/components/responses/Unavailable'}
  /v1/edit:
    post:
      operationId: edit
      summary: Change some cells of a workbook
      description: All else in the file stays as it is. The page edits a model's figures in this way.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [data, cells]
              additionalProperties: false
              properties:
                data: {type: string, description: 'An xlsx, xlsm or ods file.'}
                encoding: {type: string, enum: [text, base64]}
                cells:
                  type: object
                  description: The new content of cells without formulas, by addresses such as `Plan!B3`. Null
                    empties one.
                  additionalProperties: {type: [number, string, 'null']}
      responses:
        '200':
          description: The workbook, in its own format.
          content:
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema: {type: string, format: binary}
            application/vnd.ms-excel.sheet.macroenabled.12:
              schema: {type: string, format: binary}
            application/vnd.oasis.opendocument.spreadsheet:
              schema: {type: string, format: binary}
        '400': {$ref: '#/components/responses/BadRequest'}
        '401': {$ref: '#/components/responses/Unauthorized'}
        '403': {$ref: '#/components/responses/Forbidden'}
        '413': {$ref: '#/components/responses/TooLarge'}
        '415': {$ref: '#/components/responses/UnsupportedEncoding'}
        '422': {$ref: '#/components/responses/Invalid'}
        '500': {$ref: '#/components/responses/Crashed'}
        '503': {$ref: '#/components/responses/Unavailable'}
  /healthz:
    get:
      operationId: getHealth
      summary: Whether the process is alive
      security: []
      responses:
        '200':
          description: It is.
          content:
            application/json:
              schema:
                type: object
                required: [status]
                properties:
                  status: {type: string, const: ok}
        '503': {$ref: '#/components/responses/Unavailable'}
  /readyz:
    get:
      operationId: getReadiness
      summary: Whether it takes jobs
      security: []
      responses:
        '200':
          description: It is.
          content:
            application/json:
              schema:
                type: object
                required: [status]
                properties:
                  status: {type: string, const: ok}
        '503': {$ref: '#/components/responses/Unavailable'}
  /metrics:
    get:
      operationId: getMetrics
      summary: Metrics for Prometheus
      security: []
      responses:
        '200':
          description: In the text format.
          content:
            text/plain:
              schema: {type: string}
        '503': {$ref: '#/components/responses/Unavailable'}
  /.well-known/jwks.json:
    get:
      operationId: getKeySet
      summary: The key that signs receipts
      security: []
      responses:
        '200':
          description: A JSON Web Key Set. Its key's `whpk` is the same key as Standard Webhooks writes it.
          content:
            application/json:
              schema:
                type: object
                required: [keys]
                properties:
                  keys:
                    type: array
                    items: {type: object}
        '503': {$ref: '#/components/responses/Unavailable'}
  /openapi.json:
    get:
      operationId: getDescription
      summary: This description
      security: []
      responses:
        '200':
          description: OpenAPI 3.1.
          content:
            application/json:
              schema: {type: object}
        '503': {$ref: '#/components/responses/Unavailable'}
  /:
    get:
      operationId: getPage
      summary: The web page
      security: []
      responses:
        '200':
          description: It loads nothing from elsewhere.
          content:
            text/html:
              schema: {type: string}
        '503': {$ref: '#/components/responses/Unavailable'}
webhooks:
  jobEnded:
    post:
      summary: A job that was submitted with `notify` has ended
      description: Sent at least once, and signed as Standard Webhooks' `v1a` with the key at `/.well-known/jwks.json`.
      security: []
      parameters:
      - {name: webhook-id, in: header, required: true, description: The job's id., schema: {type: string}}
      - {name: webhook-timestamp, in: header, required: true, description: Unix seconds., schema: {type: integer}}
      - name: webhook-signature
        in: header
        required: true
        description: '`v1a,` and the Ed25519 signature of `ID.TIMESTAMP.BODY`, in base64.'
        schema: {type: string}
      requestBody:
        description: The record, without `result`.
        content:
          application/json:
            schema: {$ref: '#/components/schemas/Record'}
      responses:
        2XX: {description: Received. Any other answer or none in 10 s counts as a failure; it is sent again for a day.}
components:
  securitySchemes:
    key:
      type: http
      scheme: bearer
      description: Needed when the server has keys.
  parameters:
    id:
      name: id
      in: path
      required: true
      description: The job's id.
      schema: {type: string}
    wait:
      name: wait
      in: query
      description: Hold the answer until the job ends, for at most this many seconds.
      schema: {type: number, minimum: 0, maximum: 1000000000}
  responses:
    BadRequest:
      description: Not JSON (with the line and the column), or a bad parameter or header.
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Error'}
    Unauthorized:
      description: The server has keys, and none or an unknown one was given.
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Error'}
    Forbidden:
      description: The server has no keys, and the request came from a foreign web page or under a foreign host
        name.
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Error'}
    NotFound:
      description: There is no such job, for this key.
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Error'}
    NotYet:
      description: The job has no such part, or none yet.
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Error'}
    TooLarge:
      description: The body, or the memory to read it, is beyond the server's limit.
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Error'}
    UnsupportedEncoding:
      description: A Content-Encoding other than gzip.
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Error'}
    Invalid:
      description: An invalid job or solution, or an Idempotency-Key that was used for another job. Nothing is
        queued.
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Error'}
    QueueFull:
      description: This key's queue is full.
      headers:
        Retry-After:
          description: Seconds.
          schema: {type: integer}
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Error'}
    Crashed:
      description: The process that read the request died twice.
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Error'}
    Unavailable:
      description: The store is down or full, the server is overloaded, or it is shutting down.
      headers:
        Retry-After:
          description: Seconds.
          schema: {type: integer}
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Error'}
  schemas:
    Job:
      type: object
      description: A problem and a set of possible costs. Without `uncertainty` it is the nominal problem.
      required: [problem]
      additionalProperties: false
      properties:
        name:
          type: string
          description: Shown in lists; up to 1000 bytes.
          maxLength: 1000
        problem: {$ref: '#/components/schemas/Problem'}
        uncertainty: {$ref: '#/components/schemas/Uncertainty'}
        uncertain_rows: {$ref: '#/components/schemas/UncertainRows'}
        parameters: {$ref: '#/components/schemas/Parameters'}
        simulation: {$ref: '#/components/schemas/Sampling'}
        options: {$ref: '#/components/schemas/Options'}
      examples:
      - name: depots
        problem:
          type: set_cover
          elements: 3
          sets: [[0, 1], [1, 2], [0, 1, 2]]
          costs: [2, 2, 3]
        uncertainty:
          type: budget
          deviations: [0.5, 0.5, 4]
          gamma: 1
    Problem:
      description: The solutions and their nominal costs. Variables are 0/1 unless the type says otherwise.
      # The page goes by each type's title and x-page: what its `variables` are called, a count of nodes that are
      # `leading` variables before those, the field of `links` to draw, the `files` that can be read as it, and
      # whether it always `maximizes`.
      oneOf:
      - {$ref: '#/components/schemas/SetCover'}
      - {$ref: '#/components/schemas/VertexCover'}
      - {$ref: '#/components/schemas/ShortestPath'}
      - {$ref: '#/components/schemas/SpanningTree'}
      - {$ref: '#/components/schemas/Tour'}
      - {$ref: '#/components/schemas/Assignment'}
      - {$ref: '#/components/schemas/Selection'}
      - {$ref: '#/components/schemas/Knapsack'}
      - {$ref: '#/components/schemas/FacilityLocation'}
      - {$ref: '#/components/schemas/Flow'}
      - {$ref: '#/components/schemas/Milp'}
      - {$ref: '#/components/schemas/File'}
      - {$ref: '#/components/schemas/Oracle'}
    SetCover:
      title: Cover every need
      x-page: {variables: options, files: [csv]}
      type: object
      description: Choose sets so that every element is in one. A variable is a set.
      required: [type, sets]
      additionalProperties: false
      properties:
        type: {type: string, const: set_cover}
        elements:
          type: integer
          minimum: 0
          description: The number of elements. Optional when they are given as strings.
        sets:
          type: array
          items:
            type: array
            items: {$ref: '#/components/schemas/Node'}
        labels: {$ref: '#/components/schemas/Labels'}
        costs: {$ref: '#/components/schemas/Costs'}
        names: {$ref: '#/components/schemas/Names'}
        rows: {$ref: '#/components/schemas/Rows'}
        require: {$ref: '#/components/schemas/Required'}
        forbid: {$ref: '#/components/schemas/Forbidden'}
        fix: {$ref: '#/components/schemas/Fixed'}
    VertexCover:
      title: Watch every link
      x-page: {variables: places, files: [csv, dimacs]}
      type: object
      description: Choose nodes so that every edge has one at an end. A variable is a node.
      required: [type, edges]
      additionalProperties: false
      properties:
        type: {type: string, const: vertex_cover}
        nodes:
          type: integer
          minimum: 0
          description: The number of nodes. Optional when they are given as strings.
        edges: {$ref: '#/components/schemas/Links'}
        labels: {$ref: '#/components/schemas/Labels'}
        coordinates: {$ref: '#/components/schemas/Coordinates'}
        costs: {$ref: '#/components/schemas/Costs'}
        names: {$ref: '#/components/schemas/Names'}
        rows: {$ref: '#/components/schemas/Rows'}
        require: {$ref: '#/components/schemas/Required'}
        forbid: {$ref: '#/components/schemas/Forbidden'}
        fix: {$ref: '#/components/schemas/Fixed'}
    ShortestPath:
      title: Find a route
      x-page: {variables: roads, links: arcs, files: [csv, tntp, dimacs]}
      type: object
      description: A route from `source` to `target`. A variable is an arc; costs may not be negative.
      required: [type, arcs, source, target]
      additionalProperties: false
      properties:
        type: {type: string, const: shortest_path}
        nodes:
          type: integer
          minimum: 0
          description: The number of nodes. Optional when they are given as strings.
        arcs: {$ref: '#/components/schemas/Links'}
        source: {$ref: '#/components/schemas/Node'}
        target: {$ref: '#/components/schemas/Node'}
        labels: {$ref: '#/components/schemas/Labels'}
        coordinates: {$ref: '#/components/schemas/Coordinates'}
        costs: {$ref: '#/components/schemas/Costs'}
        names: {$ref: '#/components/schemas/Names'}
        rows:
          $ref: '#/components/schemas/Rows'
          description: Only with an `upper` and no negative entry, so that no cycle can help to meet one.
        forbid: {$ref: '#/components/schemas/Forbidden'}
        fix: {$ref: '#/components/schemas/Fixed'}
    SpanningTree:
      title: Connect every place
      x-page: {variables: links, links: edges, files: [csv, tntp, dimacs]}
      type: object
      description: Join all nodes without a cycle. A variable is an edge.
      required: [type, edges]
      additionalProperties: false
      properties:
        type: {type: string, const: spanning_tree}
        nodes:
          type: integer
          minimum: 0
          description: The number of nodes. Optional when they are given as strings.
        edges: {$ref: '#/components/schemas/Links'}
        labels: {$ref: '#/components/schemas/Labels'}
        coordinates: {$ref: '#/components/schemas/Coordinates'}
        costs: {$ref: '#/components/schemas/Costs'}
        names: {$ref: '#/components/schemas/Names'}
        require: {$ref: '#/components/schemas/Required'}
        forbid: {$ref: '#/components/schemas/Forbidden'}
        fix: {$ref: '#/components/schemas/Fixed'}
    Tour:
      title: Visit every stop
      x-page: {variables: legs, links: edges, files: [csv, tsplib, tntp, dimacs]}
      type: object
      description: >-
        A round trip that visits every node once. A variable is one of the `edges`, or of the `arcs`. With
        neither it has all edges between its `coordinates`, in the order 0-1, 0-2, and so on; beyond 1,000
        stops, only the short ones are variables.
      required: [type]
      additionalProperties: false
      properties:
        type: {type: string, const: tour}
        nodes:
          type: integer
          minimum: 0
          description: The number of nodes. Optional when they are given as strings, or by coordinates alone.
        edges: {$ref: '#/components/schemas/Links'}
        arcs: {$ref: '#/components/schemas/Links'}
        start:
          $ref: '#/components/schemas/Node'
          description: Where it starts and ends; by default, the first node.
        labels: {$ref: '#/components/schemas/Labels'}
        coordinates: {$ref: '#/components/schemas/Coordinates'}
        metric:
          type: string
          description: >-
            Gives the costs, if they are absent. `geographic` takes [longitude, latitude] in degrees, and gives
            km. The last four are TSPLIB's.
          enum: [euclidean, geographic, EUC_2D, CEIL_2D, ATT, GEO]
          default: euclidean
        unlisted_edges:
          type: boolean
          description: >-
            Every pair of nodes that `edges` leaves out has an edge too, at the metric's cost. The search does
            not use those, but the bound holds for them.
          default: false
        costs: {$ref: '#/components/schemas/Costs'}
        names: {$ref: '#/components/schemas/Names'}
        rows: {$ref: '#/components/schemas/Rows'}
        require: {$ref: '#/components/schemas/Required'}
        forbid: {$ref: '#/components/schemas/Forbidden'}
        fix: {$ref: '#/components/schemas/Fixed'}
    Assignment:
      title: Pair workers with tasks
      x-page: {variables: pairs, files: [csv]}
      type: object
      description: Give each node of one side its own node of the other. A variable is a pair.
      required: [type, pairs]
      additionalProperties: false
      properties:
        type: {type: string, const: assignment}
        left:
          type: integer
          minimum: 0
          description: The number of left nodes. Optional when they are given as strings.
        right:
          type: integer
          minimum: 0
          description: The number of right nodes. Optional when they are given as strings.
        pairs: {$ref: '#/components/schemas/Links'}
        labels: {$ref: '#/components/schemas/Labels'}
        sense: {$ref: '#/components/schemas/Sense'}
        match:
          type: string
          description: The side whose nodes each get exactly one pair. The other's get at most one.
          enum: [left, right]
          default: left
        costs: {$ref: '#/components/schemas/Costs'}
        names: {$ref: '#/components/schemas/Names'}
        rows: {$ref: '#/components/schemas/Rows'}
        require: {$ref: '#/components/schemas/Required'}
        forbid: {$ref: '#/components/schemas/Forbidden'}
        fix: {$ref: '#/components/schemas/Fixed'}
    Selection:
      title: Choose some items
      x-page: {variables: items, files: [csv]}
      type: object
      description: Choose exactly `choose` items.
      required: [type, choose]
      additionalProperties: false
      properties:
        type: {type: string, const: selection}
        choose: {type: integer, minimum: 0}
        sense: {$ref: '#/components/schemas/Sense'}
        costs: {$ref: '#/components/schemas/Costs'}
        names: {$ref: '#/components/schemas/Names'}
        rows: {$ref: '#/components/schemas/Rows'}
        require: {$ref: '#/components/schemas/Required'}
        forbid: {$ref: '#/components/schemas/Forbidden'}
        fix: {$ref: '#/components/schemas/Fixed'}
    Knapsack:
      title: Fill a capacity
      x-page: {variables: items, files: [csv], maximizes: true}
      type: object
      description: The most valuable items that fit. Always maximizes.
      required: [type, weights, capacity]
      additionalProperties: false
      properties:
        type: {type: string, const: knapsack}
        weights: {$ref: '#/components/schemas/Vector'}
        capacity: {type: number}
        costs: {$ref: '#/components/schemas/Costs'}
        names: {$ref: '#/components/schemas/Names'}
        rows: {$ref: '#/components/schemas/Rows'}
        require: {$ref: '#/components/schemas/Required'}
        forbid: {$ref: '#/components/schemas/Forbidden'}
        fix: {$ref: '#/components/schemas/Fixed'}
    FacilityLocation:
      title: Open sites to serve customers
      x-page: {variables: links, leading: sites, links: links, files: [csv]}
      type: object
      description: >-
        Open sites, and serve each customer by one link from an open site. The variables are the sites, then the links.
      required: [type, links]
      additionalProperties: false
      properties:
        type: {type: string, const: facility_location}
        sites:
          type: integer
          minimum: 0
          description: The number of sites. Optional when they are given as strings.
        customers:
          type: integer
          minimum: 0
          description: The number of customers. Optional when they are given as strings.
        links:
          $ref: '#/components/schemas/Links'
          description: Each is a site and a customer.
        capacities:
          $ref: '#/components/schemas/PerNode'
          description: For each site, the most demand that it can serve. Goes with `demands`.
        demands:
          $ref: '#/components/schemas/PerNode'
          description: For each customer.
        labels: {$ref: '#/components/schemas/Labels'}
        coordinates: {$ref: '#/components/schemas/Coordinates'}
        costs: {$ref: '#/components/schemas/Costs'}
        names: {$ref: '#/components/schemas/Names'}
        rows: {$ref: '#/components/schemas/Rows'}
        require: {$ref: '#/components/schemas/Required'}
        forbid: {$ref: '#/components/schemas/Forbidden'}
        fix: {$ref: '#/components/schemas/Fixed'}
    Flow:
      title: Ship from supplies to demands
      x-page: {variables: lanes, links: arcs, files: [csv]}
      type: object
      description: Ship from supplies to demands. A variable is the amount on an arc. It is held to the total supply where no cost can be negative and there is no `rows`, `require`, `fix` or `solutions`.
      required: [type, arcs, supplies]
      additionalProperties: false
      properties:
        type: {type: string, const: flow}
        nodes:
          type: integer
          minimum: 0
          description: The number of nodes. Optional when they are given as strings.
        arcs: {$ref: '#/components/schemas/Links'}
        supplies:
          $ref: '#/components/schemas/PerNode'
          description: A supply may be used up to its amount. A demand is negative, and must be met.
        capacities:
          description: For each arc, or for all. Null is no limit.
          anyOf:
          - type: array
            items: {type: [number, 'null'], minimum: 0}
          - {type: [number, 'null'], minimum: 0}
        integer:
          type: boolean
          description: Whether the amounts must be whole.
          default: false
        labels: {$ref: '#/components/schemas/Labels'}
        coordinates: {$ref: '#/components/schemas/Coordinates'}
        costs: {$ref: '#/components/schemas/Costs'}
        names: {$ref: '#/components/schemas/Names'}
        rows: {$ref: '#/components/schemas/Rows'}
        require: {$ref: '#/components/schemas/Required'}
        forbid: {$ref: '#/components/schemas/Forbidden'}
        fix: {$ref: '#/components/schemas/Fixed'}
    Milp:
      title: Solve a linear model
      x-page: {variables: amounts}
      type: object
      description: Any mixed-integer linear program. A bound that is null, or 1e20 or more in size, is none.
      required: [type, rows]
      additionalProperties: false
      properties:
        type: {type: string, const: milp}
        lower:
          description: For each column, or for all. Default 0.
          anyOf:
          - type: array
            items:
              type: [number, 'null']
          - type: [number, 'null']
        upper:
          description: For each column, or for all. Default 1.
          anyOf:
          - type: array
            items:
              type: [number, 'null']
          - type: [number, 'null']
        integer:
          description: For each column, or for all. Default true.
          anyOf:
          - type: array
            items: {type: boolean}
          - {type: boolean}
        sense: {$ref: '#/components/schemas/Sense'}
        offset: {type: number}
        semicontinuous:
          $ref: '#/components/schemas/Vector'
          description: Each of these variables is 0, or at least this far from 0 on this side of it. Its bounds hold too.
        sos:
          type: array
          description: Special ordered sets. At most `type` of a set's members differ from 0, and those are neighbours in `indices`.
          items:
            type: object
            required: [type, indices]
            additionalProperties: false
            properties:
              type: {type: integer, enum: [1, 2]}
              indices:
                type: array
                items: {type: integer, minimum: 0}
              name: {type: string}
        indicators:
          type: array
          description: Rows that need hold only while a 0/1 `variable` has this `value`.
          items:
            type: object
            required: [variable, value, indices]
            additionalProperties: false
            properties:
              variable: {type: integer, minimum: 0}
              value: {type: integer, enum: [0, 1]}
              indices:
                type: array
                items: {type: integer, minimum: 0}
              values:
                type: array
                items: {type: number}
              lower:
                type: [number, 'null']
              upper:
                type: [number, 'null']
              name: {type: string}
        costs: {$ref: '#/components/schemas/Costs'}
        names: {$ref: '#/components/schemas/Names'}
        rows: {$ref: '#/components/schemas/Rows'}
        require: {$ref: '#/components/schemas/Required'}
        forbid: {$ref: '#/components/schemas/Forbidden'}
        fix: {$ref: '#/components/schemas/Fixed'}
    File:
      type: object
      description: A problem in the format of another program. In a job, `type` is required.
      required: [data]
      additionalProperties: false
      properties:
        type: {type: string, const: file}
        data:
          type: string
          description: The file's content. The server never opens a path or a URL.
        encoding:
          type: string
          description: With base64, the file may be a workbook, packed, or text in any charset.
          enum: [text, base64]
          default: text
        format:
          type: string
          description: Detected if absent.
          enum: [orlib-scp, orlib-rail, orlib-cap, mps, lp, dimacs, tntp, tsplib, csv, xlsx, ods]
        as:
          type: string
          description: The problem type, where a graph or a table could be several.
          enum:
          - set_cover
          - vertex_cover
          - shortest_path
          - spanning_tree
          - tour
          - assignment
          - selection
          - knapsack
          - facility_location
          - flow
          - milp
        source:
          type: [string, integer]
          description: By the file's own label.
        target:
          type: [string, integer]
        start:
          type: [string, integer]
          description: Where a tour starts. Its `source` does as well.
        choose: {type: integer, minimum: 0}
        capacity: {type: number}
        sense:
          type: string
          enum: [minimize, maximize]
        match:
          type: string
          enum: [left, right]
        rows: {$ref: '#/components/schemas/Rows'}
        require: {$ref: '#/components/schemas/Required'}
        forbid: {$ref: '#/components/schemas/Forbidden'}
        fix: {$ref: '#/components/schemas/Fixed'}
        decimal:
          type: string
          description: Where a table's numbers could be read either way.
          enum: [point, comma]
        sheet:
          type: string
          description: A workbook's sheet. Without it, the only one that holds a problem.
        two_way:
          type: boolean
          description: Each arc is followed by its reverse.
          default: false
        labels:
          type: string
          description: Labels are equal in Unicode NFC after trimming, or if loose also despite case, width,
            spacing and punctuation.
          enum: [exact, loose]
          default: exact
        charset:
          type: string
          description: The text's encoding, by any name that iconv knows. Detected if absent.
        objective:
          type: string
          description: The cell that a spreadsheet model optimizes, in place of Solver's; or "" for any plan that fits.
        decide:
          type: string
          description: The cells that it decides, such as `B2:D2,F2`, in place of Solver's.
        subject_to:
          type: string
          description: Its constraints, such as `E5:E7<=G5:G7,B2:D2=integer`, in place of all of Solver's.
        uncertain:
          type: string
          description: >-
            Input cells of a spreadsheet model or a transport table, and how far each may move, such as
            `B4:D4=20%,Prices!C9=5,B7=+10%/-0`. They become the job's parameters. Their set is a box, unless the job's
            `uncertainty` is a budget or an ellipsoid without deviations, scenarios or a history.
        adaptive:
          type: string
          description: The decision cells that can wait until the uncertain ones are known.
        recourse:
          type: string
          description: How those are decided; with `none`, now.
          enum: [affine, exact, none]
        range:
          type: string
          description: The cells that hold the table, such as A1:D20. Detected if absent.
        hidden_rows:
          description: Also read the rows of a sheet that are hidden or filtered out.
          enum: [false, true, 'false', 'true']
          default: false
        cost_per_km:
          type: [number, string]
          description: What a kilometre costs, where a table has coordinates, or the distances of sites or of a flow.
        returns: {$ref: '#/components/schemas/Returns'}
        columns:
          type: object
          description: 'Which column of a list is which: a header, a number from 1, or "" for none.'
          additionalProperties: false
          properties:
            from:
              type: [string, integer]
            to:
              type: [string, integer]
            set:
              type: [string, integer]
            element:
              type: [string, integer]
            left:
              type: [string, integer]
            right:
              type: [string, integer]
            name:
              type: [string, integer]
            cost:
              type: [string, integer]
            weight:
              type: [string, integer]
            deviation:
              type: [string, integer]
            worst:
              type: [string, integer]
            low:
              type: [string, integer]
            high:
              type: [string, integer]
            weight_deviation:
              type: [string, integer]
            weight_worst:
              type: [string, integer]
            mandatory:
              type: [string, integer]
            closed:
              type: [string, integer]
            depends_on:
              type: [string, integer]
            excludes:
              type: [string, integer]
            one_way:
              type: [string, integer]
            reverse_cost:
              type: [string, integer]
      examples:
      - type: file
        data: 'from,to,cost,deviation

          A,B,4,9

          A,C,3,1

          C,B,3,1

          '
        source: A
        target: B
    Oracle:
      title: A solver of your own
      x-page: {variables: amounts}
      type: object
      description: >-
        A problem that only your own solver knows. `robustd solve JOB --oracle COMMAND` solves it. The daemon runs no
        command, so it refuses to solve such a job, but it verifies and evaluates one.
      required: [type]
      additionalProperties: false
      properties:
        type: {type: string, const: oracle}
        ratio: {type: number, minimum: 1, default: 1, description: The solver's answer is within this factor of the best.}
        takes_any_costs: {type: boolean, default: false, description: 'Otherwise it is given no cost below 0.'}
        is_covering: {type: boolean, default: false, description: Adding to a solution leaves it one.}
        is_packing: {type: boolean, default: false, description: Removing from a solution leaves it one.}
        sense: {$ref: '#/components/schemas/Sense'}
        costs: {$ref: '#/components/schemas/Costs'}
        names: {$ref: '#/components/schemas/Names'}
        require: {$ref: '#/components/schemas/Required'}
        forbid: {$ref: '#/components/schemas/Forbidden'}
        fix: {$ref: '#/components/schemas/Fixed'}
    Costs:
      type: array
      description: The nominal cost (or value) of each variable. May be left out with `scenarios`, whose mean
        it then is, and with a `history`.
      items: {type: number}
    Names:
      type: array
      description: One for each variable.
      items: {type: string}
    Labels:
      type: array
      description: Names for nodes or elements that are given as numbers; with two groups, the first's and then the second's.
      items:
        type: [string, 'null']
    Sense:
      type: string
      enum: [minimize, maximize]
      default: minimize
    Links:
      type: array
      items:
        type: array
        items: {$ref: '#/components/schemas/Node'}
        minItems: 2
        maxItems: 2
    Rows:
      type: array
      description: Conditions lower ≤ row·x ≤ upper. They follow the type's own rows.
      items:
        type: object
        additionalProperties: false
        properties:
          indices:
            type: array
            items: {type: integer, minimum: 0}
            uniqueItems: true
          values:
            type: array
            description: All 1 if absent.
            items: {type: number}
          by_name:
            type: object
            description: The coefficients by the variables' names. A row has either this or `indices`.
            additionalProperties: {type: number}
          lower:
            type: [number, 'null']
          upper:
            type: [number, 'null']
          name: {type: string}
    Required:
      type: array
      description: Variables, by index or name, that are held at 1 or more.
      items: {type: [integer, string], minimum: 0}
    Forbidden:
      type: array
      description: Variables, by index or name, that are held at 0. A name stands for all that have it.
      items: {type: [integer, string], minimum: 0}
    Fixed:
      description: >-
        Variables that are held at these values, while the rest is optimized. A name may have `*` for any text, or be
        an index, or "sites" or "links" of a facility location. Of two that cover a variable, the narrower one holds.
        A route can be fixed only as a whole, or at 0.
      oneOf:
      - type: object
        additionalProperties: {type: [number, boolean]}
      - type: array
        description: Pairs of a variable, by index or name, and its value.
        items:
          type: array
          minItems: 2
          maxItems: 2
          items: {type: [number, string, boolean]}
    PerNode:
      description: A vector, or an object by the nodes' names, in which the others are 0.
      anyOf:
      - {$ref: '#/components/schemas/Vector'}
      - type: object
        additionalProperties: {type: number}
    Node:
      description: A number below the stated count, or a string; strings are numbered by first appearance.
      type: [integer, string]
      minimum: 0
    Coordinates:
      description: 'Where to draw the nodes: an [x, y] for each in order, or by name.'
      anyOf:
      - type: array
        items:
          type: [array, 'null']
          items: {type: number}
          minItems: 2
          maxItems: 2
      - type: object
        additionalProperties:
          type: array
          items: {type: number}
          minItems: 2
          maxItems: 2
    Vector:
      description: Dense, or by its non-zero entries. Indices start at 0.
      oneOf:
      - type: array
        items: {type: number}
      - type: object
        required: [indices]
        properties:
          indices:
            type: array
            items: {type: integer, minimum: 0}
            uniqueItems: true
          values:
            type: array
            description: All 1 if absent.
            items: {type: number}
    GivenSolution:
      description: A vector, or the values by the variables' names.
      oneOf:
      - {$ref: '#/components/schemas/Vector'}
      - type: object
        required: [by_name]
        additionalProperties: false
        properties:
          by_name:
            type: object
            description: Others are 0.
            additionalProperties: {type: number}
    Sparse:
      type: object
      description: A vector's non-zero entries.
      required: [indices, values]
      properties:
        indices:
          type: array
          items: {type: integer, minimum: 0}
        values:
          type: array
          items: {type: number}
    Spread:
      description: One number of 0 or more for each variable, or for each factor.
      oneOf:
      - type: array
        items: {type: number, minimum: 0}
      - type: object
        required: [indices]
        additionalProperties: false
        properties:
          indices:
            type: array
            items: {type: integer, minimum: 0}
            uniqueItems: true
          values:
            type: array
            description: All 1 if absent.
            items: {type: number}
      - type: object
        required: [relative]
        additionalProperties: false
        properties:
          relative:
            type: number
            minimum: 0
            description: This share of the size of each cost, or of each of a row's coefficients.
      - type: object
        required: [by_name]
        additionalProperties: false
        properties:
          by_name:
            type: object
            description: Others are 0.
            additionalProperties: {type: number, minimum: 0}
    Constraints:
      type: array
      description: Rows A δ ≤ b, with no negative entry.
      items: {$ref: '#/components/schemas/Constraint'}
    Constraint:
      type: object
      required: [indices, limit]
      additionalProperties: false
      properties:
        indices:
          type: array
          items: {type: integer, minimum: 0}
          uniqueItems: true
        values:
          type: array
          description: All 1 if absent.
          items: {type: number}
        limit: {type: number, minimum: 0}
        name: {type: string}
    Factors:
      type: array
      description: 'k vectors over the variables: costs move by F δ. Entries may be negative only in a `two_sided` ellipsoid.'
      items: {$ref: '#/components/schemas/Vector'}
    Uncertainty:
      description: 'The costs that may come about. They move against you: up when minimizing, down when maximizing.'
      oneOf:
      - {$ref: '#/components/schemas/Budget'}
      - {$ref: '#/components/schemas/Box'}
      - {$ref: '#/components/schemas/Polyhedral'}
      - {$ref: '#/components/schemas/Ellipsoid'}
      - {$ref: '#/components/schemas/Scenarios'}
      - {$ref: '#/components/schemas/History'}
    UncertainRows:
      type: array
      description: >-
        Rows that must hold however their coefficients move, up or down: lower + reach ≤ row·x ≤ upper − reach,
        where the reach is the most that (F δ)·|x| can be in the row's set. A two-sided set has x in place of |x|.
      items:
        type: object
        required: [row, uncertainty]
        additionalProperties: false
        properties:
          row:
            type: [integer, string]
            minimum: 0
            description: >-
              A row of the relaxation, by index or name; a knapsack's weight is row 0, or `capacity`. It may not be
              an equation, nor be listed twice.
          uncertainty:
            description: >-
              Its vectors are by variable, and `relative` is of the row's coefficients. A table's column
              `weight deviation` stands in for those of row 0.
            oneOf:
            - {$ref: '#/components/schemas/Budget'}
            - {$ref: '#/components/schemas/Box'}
            - {$ref: '#/components/schemas/Polyhedral'}
            - {$ref: '#/components/schemas/Ellipsoid'}
    Budget:
      type: object
      description: Each cost may move by its deviation, and at most `gamma` of them at once. `deviations` may
        be left out if a table has them.
      required: [type, gamma]
      additionalProperties: false
      properties:
        type: {type: string, const: budget}
        deviations: {$ref: '#/components/schemas/Spread'}
        gamma: {type: number, minimum: 0}
    Box:
      type: object
      description: All costs may move by their deviations at once. `deviations` may be left out if a table
        has them.
      required: [type]
      additionalProperties: false
      properties:
        type: {type: string, const: box}
        deviations: {$ref: '#/components/schemas/Spread'}
    Polyhedral:
      type: object
      description: 0 ≤ δ ≤ deviations, within the constraints. The set must be bounded.
      required: [type]
      additionalProperties: false
      properties:
        type: {type: string, const: polyhedral}
        constraints: {$ref: '#/components/schemas/Constraints'}
        deviations: {$ref: '#/components/schemas/Spread'}
        factors: {$ref: '#/components/schemas/Factors'}
    Ellipsoid:
      type: object
      description: δ = radius · Σ^½ w with ‖w‖ ≤ 1, where Σ comes from `std_dev` or `covariance`.
      required: [type]
      additionalProperties: false
      properties:
        type: {type: string, const: ellipsoid}
        std_dev: {$ref: '#/components/schemas/Spread'}
        covariance:
          type: array
          description: Symmetric and positive semidefinite.
          items: {$ref: '#/components/schemas/Vector'}
        radius: {type: number, minimum: 0, default: 1}
        two_sided:
          type: boolean
          description: Drops δ ≥ 0. Excludes `deviations` and `constraints`.
          default: false
        factors: {$ref: '#/components/schemas/Factors'}
        deviations: {$ref: '#/components/schemas/Spread'}
        constraints: {$ref: '#/components/schemas/Constraints'}
    Scenarios:
      type: object
      description: The convex hull of these whole cost vectors.
      required: [type, scenarios]
      additionalProperties: false
      properties:
        type: {type: string, const: scenarios}
        scenarios:
          type: array
          items: {$ref: '#/components/schemas/Vector'}
          minItems: 1
        tail:
          type: number
          description: The worst case is the mean of this share of the scenarios, the worst ones.
          exclusiveMinimum: 0
          maximum: 1
    History:
      type: object
      description: >-
        Past costs, from which the costs and a set are fitted, for the decision with the best bad day. They are the
        `observations`, or those in the `file`, or else the dated or numbered columns of the problem's own table.
        As the set of `parameters`, they are the parameters' past values.
      required: [type]
      additionalProperties: false
      properties:
        type: {type: string, const: history}
        observations:
          type: array
          description: Whole cost vectors, oldest first, with null where a cost is missing.
          minItems: 1
          items:
            type: array
            items: {type: [number, 'null']}
        labels:
          type: array
          description: One for each observation, such as its date.
          items: {type: string}
        unit: {type: string, description: 'Of the costs, to state the promise in. A file may give it.'}
        file: {$ref: '#/components/schemas/FileOfDays'}
        confidence:
          type: number
          description: The bad day is this quantile of the decision's cost, and the promise covers this share of days.
          exclusiveMinimum: 0
          exclusiveMaximum: 1
          default: 0.9
        fit:
          type: string
          description: The kinds of set among which cross-validation chooses.
          enum: [auto, budget, ellipsoid, scenarios]
          default: auto
        held_out:
          type: string
          description: Which observations are kept for the test. `random` depends on the seed and their number alone.
          enum: [random, last]
          default: random
    FileOfDays:
      type: object
      description: >-
        A CSV file or a workbook, with a row for each day and a column for each name, or the other way round,
        or with rows of date, name and figure.
      required: [data]
      additionalProperties: false
      properties:
        data: {type: string}
        encoding: {type: string, enum: [text, base64], default: text}
        sheet: {type: string, description: 'Without it, the one that names most variables.'}
        charset: {type: string}
        decimal: {type: string, enum: [point, comma]}
        returns: {$ref: '#/components/schemas/Returns'}
    Sampling:
      type: object
      description: >-
        Runs the decision, and the plan that ignores uncertainty, over samples of the costs or of the parameters'
        values. The result gains `simulation`. With neither field, 1,000 are drawn.
      additionalProperties: false
      properties:
        samples:
          oneOf:
          - {type: integer, minimum: 1, maximum: 1000000, description: So many are drawn.}
          - {type: string, const: history, description: The days of the job's own history.}
          - type: array
            description: Whole vectors, with null for a figure that has its usual value.
            minItems: 1
            items:
              type: array
              items: {type: [number, 'null']}
        file: {$ref: '#/components/schemas/FileOfDays'}
    Parameters:
      type: object
      description: >-
        Inputs that all rows and the objective of a `milp` share, in place of `uncertainty` and `uncertain_rows`. The
        problem's numbers are those at the usual values. A parameter's move z is its value less the usual one.
      required: [usual, set, effects]
      additionalProperties: false
      properties:
        names: {type: array, items: {type: string}}
        usual: {type: array, minItems: 1, items: {type: number}}
        set: {$ref: '#/components/schemas/ParameterSet'}
        effects:
          type: array
          description: >-
            Each adds `by`·z to a coefficient (`row` and `variable`), to both sides of a `row`, to the cost of a
            `variable`, or with neither to the offset.
          items:
            type: object
            required: [parameter, by]
            additionalProperties: false
            properties:
              parameter: {$ref: '#/components/schemas/IndexOrName'}
              row: {$ref: '#/components/schemas/IndexOrName'}
              variable: {$ref: '#/components/schemas/IndexOrName'}
              by: {type: number}
        adaptive:
          type: array
          description: Groups of variables that are decided once the parameters they see are known. The others are decided now.
          items:
            type: object
            required: [variables]
            additionalProperties: false
            properties:
              variables: {type: array, items: {$ref: '#/components/schemas/IndexOrName'}}
              sees:
                type: array
                description: All parameters if absent.
                items: {$ref: '#/components/schemas/IndexOrName'}
        recourse:
          type: string
          description: >-
            `affine`, the default, has adaptive variables follow an affine rule in what they see. `exact`, for a box or
            a budget, has them see everything and do the best that can be done. Scenarios take neither.
          enum: [affine, exact]
    IndexOrName:
      type: [integer, string]
      minimum: 0
    PerParameter:
      description: One number for all parameters, or a vector. None may be negative.
      oneOf:
      - {type: number, minimum: 0}
      - {$ref: '#/components/schemas/Vector'}
    MoveConstraints:
      type: array
      description: Rows A z ≤ b on the moves, with entries of any sign.
      items: {$ref: '#/components/schemas/Constraint'}
    ParameterSet:
      description: The values that the parameters may take together.
      oneOf:
      - {$ref: '#/components/schemas/ParameterBox'}
      - {$ref: '#/components/schemas/ParameterBudget'}
      - {$ref: '#/components/schemas/ParameterEllipsoid'}
      - {$ref: '#/components/schemas/ParameterScenarios'}
      - {$ref: '#/components/schemas/History'}
    ParameterBox:
      type: object
      description: −down ≤ z ≤ up, where `down` is `up` unless it is given.
      required: [type, up]
      additionalProperties: false
      properties:
        type: {type: string, const: box}
        up: {$ref: '#/components/schemas/PerParameter'}
        down: {$ref: '#/components/schemas/PerParameter'}
        constraints: {$ref: '#/components/schemas/MoveConstraints'}
    ParameterBudget:
      type: object
      description: A box in which Σ (z⁺/up + z⁻/down) ≤ gamma.
      required: [type, up, gamma]
      additionalProperties: false
      properties:
        type: {type: string, const: budget}
        up: {$ref: '#/components/schemas/PerParameter'}
        down: {$ref: '#/components/schemas/PerParameter'}
        gamma: {type: number, minimum: 0}
        constraints: {$ref: '#/components/schemas/MoveConstraints'}
    ParameterEllipsoid:
      type: object
      description: z = radius · Σ^½ w with ‖w‖ ≤ 1, where Σ comes from `std_dev` or `covariance`.
      required: [type]
      additionalProperties: false
      properties:
        type: {type: string, const: ellipsoid}
        std_dev: {$ref: '#/components/schemas/PerParameter'}
        covariance:
          type: array
          description: Symmetric and positive semidefinite.
          items: {$ref: '#/components/schemas/Vector'}
        radius: {type: number, minimum: 0, default: 1}
        constraints: {$ref: '#/components/schemas/MoveConstraints'}
    ParameterScenarios:
      type: object
      description: These values alone. Every row holds in each, and the objective is the worst of them.
      required: [type, scenarios]
      additionalProperties: false
      properties:
        type: {type: string, const: scenarios}
        scenarios:
          type: array
          items: {$ref: '#/components/schemas/Vector'}
          minItems: 1
        tail:
          type: number
          description: The objective is the mean of this share of the worst, so 1 is the expected value.
          exclusiveMinimum: 0
          maximum: 1
        probabilities:
          type: array
          description: They sum to 1, and are equal if absent. Only a `tail` uses them.
          items: {type: number, minimum: 0}
    Options:
      type: object
      additionalProperties: false
      properties:
        method:
          type: string
          description: '`auto`, or one reduction run as it stands.'
          enum:
          - auto
          - decomposition
          - theta_grid
          - theta_search
          - threshold_rounding
          - randomized_rounding
          - best_atom
          default: auto
        guarantee:
          type: string
          description: '`expected` asks for a mixed strategy.'
          enum: [deterministic, expected]
          default: deterministic
        gap:
          type: number
          description: Stop once the relative gap is at most this.
          minimum: 0
          maximum: 1
          default: 0.0001
        time_limit:
          type: number
          description: Seconds of solving, and of factoring a covariance.
          minimum: 0
          default: 60
        epsilon:
          type: number
          description: The reductions' accuracy.
          minimum: 0.0001
          maximum: 100
          default: 0.1
        start:
          $ref: '#/components/schemas/GivenSolution'
          description: A solution to improve on.
        sweep:
          type: array
          description: Further values of `gamma` or `radius` to solve for. They are the costs' or the parameters' if
            that set has one, and otherwise those of all uncertain rows.
          items: {type: number, minimum: 0}
          maxItems: 200
        sweep_rows:
          type: array
          description: The uncertain rows whose `gamma` or `radius` the `sweep` varies instead.
          items: {$ref: '#/components/schemas/IndexOrName'}
        seed:
          type: integer
          description: Same job, same seed, same answer.
          minimum: 0
          default: 0
        threads:
          type: integer
          description: >-
            The most cores that the job may use, where they are idle. With more than one, independent
            parts of the search run side by side, and the same seed may give another answer within the gap.
          minimum: 1
          maximum: 1024
          default: 1
        proof:
          type: boolean
          description: Also prove that no solution is better, or that there is none. The result gains `proof`.
          default: false
        tie_break:
          type: string
          description: Of solutions with the same worst case, prefer the best usual value. `quick` tries at little cost.
          enum: [quick, exact, none]
          default: quick
        compare:
          type: boolean
          description: Also solve the job without its `fix`. The result gains `unfixed`.
          default: false
        solutions:
          type: integer
          description: With more than 1, the result gains the next best ones as `alternatives`.
          minimum: 1
          maximum: 1000
          default: 1
        differ_in:
          type: array
          description: The 0/1 variables in which any two `solutions` differ, named as in `fix`. All if absent.
          items: {$ref: '#/components/schemas/IndexOrName'}
        sensitivity:
          type: boolean
          description: The result gains `sensitivity`.
          default: false
    Proof:
      type: object
      description: >-
        Steps which show, in exact arithmetic, that no solution's worst case is better than `bound`. Each acts on
        the top one of a stack of parts, which at first holds one with all solutions, and at last is empty.
      required: [bound, steps]
      additionalProperties: false
      properties:
        bound:
          type: [number, 'null']
          description: Null if there is no solution. It may be weaker than `best_bound`; a warning then says why.
        steps:
          type: array
          maxItems: 1000000
          items: {$ref: '#/components/schemas/Step'}
    Step:
      type: object
      description: One of `branch` or `split` with `at`, `cut` with `lower`, `close`, `fix`, or `subtour`.
      additionalProperties: false
      properties:
        branch:
          description: An integer variable, or a whole vector on such. It is at most `at` in the new top part.
          anyOf:
          - {type: integer, minimum: 0}
          - $ref: '#/components/schemas/Vector'
        split:
          type: integer
          description: A parameter of the box. It is below `at` in the new top part.
          minimum: 0
        at: {type: number}
        cut:
          $ref: '#/components/schemas/Vector'
          description: The part gains the row cut·x ≥ `lower`, which the steps of a new top part must prove.
        lower: {type: number}
        close:
          $ref: '#/components/schemas/Bounding'
          description: Its bound reaches the target, and the part is removed.
        fix:
          $ref: '#/components/schemas/Bounding'
          description: Its reduced costs narrow the integer variables' bounds.
        subtour:
          $ref: '#/components/schemas/Subtour'
          description: The part gains its row.
    Subtour:
      type: array
      description: Some of a tour's nodes, and not all. The links inside them sum to at most their number less 1.
      items: {type: integer, minimum: 0}
      minItems: 1
      uniqueItems: true
    Bounding:
      type: object
      additionalProperties: false
      properties:
        multipliers:
          $ref: '#/components/schemas/Vector'
          description: For the part's rows.
        scenario:
          $ref: '#/components/schemas/Vector'
          description: Gives the costs. Without it, the part's box does.
        empty:
          type: boolean
          description: In a `close`, the costs are 0, and the part holds no solution.
    Returns:
      description: The history holds prices, and their relative changes count. If false, no warning asks about that.
      enum: [false, true, 'false', 'true']
    Reading:
      type: object
      description: What a table or a spreadsheet model was read as. Absent for any other problem.
      required: [question, unused]
      properties:
        question:
          type: string
          description: One sentence in the table's own words, without its full stop.
        unused:
          type: array
          description: >-
            The ranges of cells that play no part, such as `D1:D9`, or in a workbook `Limits!A1:B3`. A warning names
            each, unless it is a title, a note or a description. For a model it is empty.
          items: {type: string}
        is_model: {type: boolean, const: true, description: 'Only for a spreadsheet model.'}
        helpers:
          type: integer
          description: So many of a model's last variables are no decisions, but stand for MAX, MIN or ABS.
    Warnings:
      type: array
      description: What was guessed, skipped or looks like a slip. Absent when there is none.
      items:
        type: object
        required: [code, detail]
        properties:
          code: {type: string}
          detail: {type: string}
          remedy:
            type: object
            description: What to merge into a `file` problem, or into its `columns`, to read it the other way.
            required: [action]
            properties:
              action: {type: string, description: 'What that does, in words.'}
              settings:
                type: object
                additionalProperties: {type: string}
              columns:
                type: object
                additionalProperties: {type: string}
    Solution:
      type: object
      description: The non-zero variables. The links of a route or a tour come in travel order.
      required: [indices, values]
      properties:
        indices:
          type: array
          items: {type: integer, minimum: 0}
        values:
          type: array
          items: {type: number}
        names:
          type: array
          description: Where the problem has them.
          items: {type: string}
        nodes:
          type: array
          description: A route's nodes, in travel order.
          items: {$ref: '#/components/schemas/Node'}
        provisional: {type: boolean, const: true, description: 'Only from `/solution`, for a job that has no result.'}
    Certificate:
      type: object
      description: >-
        Multipliers which prove, in exact arithmetic, that no scenario is worse than `bound`. With `parameters`, the
        policy proves it.
      required: [bound]
      properties:
        bound: {type: number}
        policy:
          $ref: '#/components/schemas/Policy'
          description: Only from `/certificate`. A result has it beside the certificate.
        loose:
          type: boolean
          description: >-
            Present, and true, where rounding keeps `bound` from meeting `worst_case`. The true worst case lies
            between the two. Only a one-sided ellipsoid can have this, with numbers of very different sizes.
        theta:
          type: array
          description: One for each constraint of the set.
          items: {type: number, minimum: 0}
        y: {$ref: '#/components/schemas/Sparse'}
        s: {$ref: '#/components/schemas/Sparse'}
        rows:
          type: array
          description: For each uncertain row, in order, multipliers which prove that it moves by `reach` at most.
          items:
            type: object
            required: [row, reach, theta]
            properties:
              row: {type: integer, minimum: 0}
              reach: {type: number, minimum: 0}
              theta: {type: array, items: {type: number, minimum: 0}}
              y: {$ref: '#/components/schemas/Sparse'}
              s: {$ref: '#/components/schemas/Sparse'}
    Policy:
      type: [object, 'null']
      description: >-
        What the adaptive variables do in every case. Under scenarios it has `scenarios` alone. Otherwise it is a node
        of a tree: a leaf (`constant`, `slopes`, `multipliers`), a split (`parameter`, `at`, `below`, `above`), a list
        of `corners` of a `parameter`, or null for a piece that is empty.
      additionalProperties: false
      properties:
        scenarios: {type: array, items: {$ref: '#/components/schemas/Sparse'}}
        constant: {$ref: '#/components/schemas/Sparse'}
        slopes:
          type: array
          description: The adaptive variables are `constant` + Σ z·slope.
          items:
            type: object
            required: [parameter, indices, values]
            properties:
              parameter: {type: integer, minimum: 0}
              indices: {type: array, items: {type: integer, minimum: 0}}
              values: {type: array, items: {type: number}}
        multipliers:
          type: array
          description: Prices of the set's constraints, for a side of a row or of a variable, or else for the objective.
          items:
            type: object
            required: [theta]
            properties:
              row: {type: integer, minimum: 0}
              variable: {type: integer, minimum: 0}
              side: {type: string, enum: [lower, upper]}
              theta: {$ref: '#/components/schemas/Vector'}
        parameter: {type: integer, minimum: 0}
        at: {type: number, description: 'A move, not a value.'}
        below: {$ref: '#/components/schemas/Policy'}
        above: {$ref: '#/components/schemas/Policy'}
        corners:
          type: array
          description: One for each move that the parameter can have at a vertex of the set, ascending.
          items: {$ref: '#/components/schemas/Policy'}
    BadCase:
      type: array
      description: With `parameters`, their values where `worst_case` is reached. Under a `tail`, the worst scenario.
      items: {type: number}
    Decision:
      type: object
      required: [feasible, response, waiting, value]
      properties:
        feasible: {type: boolean}
        reason: {type: string, description: 'What breaks, if it is not feasible.'}
        response:
          $ref: '#/components/schemas/Solution'
          description: The adaptive variables that can be decided.
        waiting:
          type: array
          description: The adaptive variables that see a parameter which is not known yet.
          items: {type: integer, minimum: 0}
        value: {type: [number, 'null'], description: 'The objective, once every parameter is known.'}
        outside_set: {type: string, description: 'Why the certificate does not cover these values. Absent if it does.'}
    RowUses:
      type: array
      description: >-
        What the solution uses of each uncertain row, in order. Absent when the job has none. For a site, `usual` is
        its load, and `upper` its capacity if it is open.
      items:
        type: object
        required: [row, label, usual, reach, lower, upper, excess]
        properties:
          row: {type: integer, minimum: 0}
          label: {type: string, description: 'Its name, or what it says.'}
          usual: {type: number, description: With the coefficients as stated.}
          reach: {type: number, minimum: 0, description: How far it can move either way.}
          lower: {type: [number, 'null']}
          upper: {type: [number, 'null']}
          excess: {type: number, minimum: 0, description: How far its worst case passes a side. 0 in a result.}
    Objective:
      type: object
      required: [nominal, worst_case]
      properties:
        nominal:
          type: [number, 'null']
          description: Null only with `parameters`, where the usual values are no scenario and leave no response.
        worst_case:
          type: number
          description: The solution's true worst case.
        best_bound:
          type: [number, 'null']
          description: >-
            No solution can beat it, by the solver's search; `relaxation` and `proof` hold what can be checked.
            Absent from an evaluation; null if there is none.
        gap:
          type: [number, 'null']
    Fitted:
      type: object
      description: >-
        What became of a history. The result's objective, certificate, relaxation and proof are those of the job
        with these `costs` and this `uncertainty` put in, or for `parameters` this `set`. Without a solution there is no
        `choice` or `backtest`.
      required: [promise, confidence, observations, held_out]
      properties:
        promise:
          type: [number, 'null']
          description: >-
            The ⌈(m + 1)·confidence⌉-th best of the decision's values on the m held-out observations. If days are
            exchangeable, a new one is no worse with probability at least `confidence`. Null if m is too small.
        confidence: {type: number}
        observations: {type: integer, description: Their number.}
        choice:
          type: object
          required: [shape, size, reason, trials]
          properties:
            shape: {$ref: '#/components/schemas/Shape'}
            size: {type: [number, 'null'], description: 'Its gamma, radius or tail.'}
            reason: {type: string}
            trials:
              type: array
              description: Each set that was tried, with its bad day in cross-validation.
              items:
                type: object
                required: [shape, size, bad_day]
                properties:
                  shape: {$ref: '#/components/schemas/Shape'}
                  size: {type: [number, 'null']}
                  bad_day: {type: [number, 'null']}
        held_out:
          type: array
          description: The observations that played no part in fitting, tuning or solving.
          items: {type: integer, minimum: 0}
        backtest:
          type: object
          description: >-
            Values on each held-out observation. A cost that one lacks is the fitted one. With `parameters`, a value is
            null where a row breaks.
          required: [decision, plain]
          properties:
            decision:
              type: object
              required: [values]
              properties:
                values: {type: array, items: {type: [number, 'null']}}
                responses:
                  type: array
                  description: The adaptive variables on each observation, where no rule gives them.
                  items: {$ref: '#/components/schemas/Sparse'}
            plain:
              type: object
              description: The plan that is best for the fitted mean.
              required: [values, promise, solution]
              properties:
                values: {type: array, items: {type: [number, 'null']}}
                promise: {type: [number, 'null']}
                solution: {$ref: '#/components/schemas/Solution'}
            labels: {type: array, items: {type: string}}
        costs: {type: array, items: {type: number}}
        uncertainty: {$ref: '#/components/schemas/Uncertainty'}
        set: {$ref: '#/components/schemas/ParameterSet'}
    Shape:
      type: string
      description: '`independent`, `correlated` and `shrunk` are ellipsoids.'
      enum: [none, budget, independent, correlated, shrunk, tail]
    Result:
      type: object
      required: [status, method, stopped_by, seconds]
      properties:
        status:
          type: string
          enum: [optimal, feasible, infeasible, unbounded, no_solution]
        reason:
          type: string
          description: With the last three statuses, in place of the solution and the certificates.
        conflict:
          type: object
          description: >-
            For an infeasible problem with rows, some that cannot all hold within the variables' bounds, whole where
            they must be, and uncertain ones in their worst case. There are none if a variable's own bounds leave it no value.
          required: [rows, irreducible]
          properties:
            rows:
              type: array
              description: Rows of the relaxation, ascending.
              items: {type: integer, minimum: 0}
            irreducible:
              type: boolean
              description: Without any one of them, the rest can hold. False if time did not allow showing that.
            statements:
              type: array
              description: The rows in words; of more than 100, the last 100.
              items: {type: string}
        solution: {$ref: '#/components/schemas/Solution'}
        strategy:
          type: array
          description: With the guarantee `expected`. The objective and the certificate then speak of its mean.
          items:
            type: object
            required: [probability, solution]
            properties:
              probability: {type: number, minimum: 0}
              solution: {$ref: '#/components/schemas/Solution'}
        objective: {$ref: '#/components/schemas/Objective'}
        worst_case_scenario: {$ref: '#/components/schemas/Sparse'}
        uncertain_rows: {$ref: '#/components/schemas/RowUses'}
        worst_case_parameters: {$ref: '#/components/schemas/BadCase'}
        worst_case_description: {type: string, description: 'Those that move, in words, such as "north 246, south 294".'}
        worst_case_response:
          $ref: '#/components/schemas/Solution'
          description: The adaptive variables at `worst_case_parameters`.
        usual_response:
          $ref: '#/components/schemas/Solution'
          description: The adaptive variables when nothing moves.
        policy: {$ref: '#/components/schemas/Policy'}
        certificate:
          description: Null only with `parameters`, under the warning `partial_certificate`.
          oneOf:
          - {$ref: '#/components/schemas/Certificate'}
          - {type: 'null'}
        relaxation:
          type: object
          description: A scenario, and multipliers which prove that under it no solution beats `bound`.
          required: [bound, scenario, multipliers]
          properties:
            bound:
              type: [number, 'null']
            scenario: {$ref: '#/components/schemas/Sparse'}
            multipliers:
              type: array
              items: {type: number}
            subtours:
              type: array
              description: For a tour. Their rows follow the others, and so do their multipliers.
              items: {$ref: '#/components/schemas/Subtour'}
        history: {$ref: '#/components/schemas/Fitted'}
        breaches:
          type: array
          description: For a fixed plan that is infeasible, the rows that it breaks, with the rest chosen to break them least.
          items:
            type: object
            required: [row, label, side, by]
            properties:
              row: {type: integer, minimum: 0}
              label: {type: string}
              side: {enum: [lower, upper]}
              by: {type: number, description: 'How far it is beyond that side, in its worst case.'}
        unfixed:
          $ref: '#/components/schemas/Result'
          description: With `compare`, the result of the job without its `fix`.
        alternatives:
          type: array
          description: The next best solutions, in order.
          items: {$ref: '#/components/schemas/Alternative'}
        simulation: {$ref: '#/components/schemas/Simulation'}
        sensitivity: {$ref: '#/components/schemas/Sensitivity'}
        proof: {$ref: '#/components/schemas/Proof'}
        warnings: {$ref: '#/components/schemas/Warnings'}
        method:
          type: object
          required: [name, guarantee, ratio, oracle_calls]
          properties:
            name: {type: string}
            guarantee:
              type: string
              enum: [deterministic, expected]
            ratio:
              type: [number, 'null']
              description: The factor proved in advance; null when none applies.
            alpha:
              type: number
              description: The factor that a decomposition reached.
            oracle_calls: {type: integer, minimum: 0}
            engines:
              type: array
              description: Those that did work on it. Results that an earlier release stored lack it.
              items:
                type: string
                enum: [builtin, glpk, highs]
        stopped_by:
          type: string
          enum: [gap, method, time_limit, cancel, memory_limit, oracle_failure]
        seconds: {type: number, minimum: 0}
        sweep:
          type: array
          items:
            type: object
            required: [value, result]
            properties:
              value: {type: number}
              result: {$ref: '#/components/schemas/Result'}
      examples:
      - status: optimal
        solution:
          indices: [0, 1]
          values: [1, 1]
        objective: {nominal: 4, worst_case: 4.5, best_bound: 4.5, gap: 0}
        worst_case_scenario:
          indices: [0]
          values: [0.5]
        certificate:
          bound: 4.5
          theta: [0.5]
          y:
            indices: []
            values: []
        relaxation:
          bound: 3
          scenario:
            indices: [0]
            values: [0.5]
          multipliers: [1, 0, 2]
        method:
          name: theta_search
          guarantee: deterministic
          ratio: 1
          oracle_calls: 3
          engines: [builtin]
        stopped_by: gap
        seconds: 0.001
    Alternative:
      description: Its `best_bound` is on the solutions that differ from all before it.
      allOf:
      - {$ref: '#/components/schemas/Evaluation'}
      - type: object
        required: [status, solution, adds, drops]
        properties:
          status: {enum: [optimal, feasible]}
          solution: {$ref: '#/components/schemas/Solution'}
          adds:
            $ref: '#/components/schemas/Solution'
            description: The variables of `differ_in` that it takes, and the result's own solution does not.
          drops:
            $ref: '#/components/schemas/Solution'
            description: Those that only the result's own solution takes.
    Simulation:
      type: object
      required: [samples, decision, nominal_plan]
      properties:
        samples: {type: integer, description: 'How many were run: fewer than were asked for if the time ran out.'}
        assumption: {type: string, description: 'How they were drawn, unless they were given.'}
        decision: {$ref: '#/components/schemas/Outcomes'}
        nominal_plan:
          description: The plan that is best if nothing moves, with its `solution`. Null if none was found.
          oneOf:
          - {$ref: '#/components/schemas/Outcomes'}
          - {type: 'null'}
    Outcomes:
      type: object
      required: [values, mean, quantiles, broken, rows]
      properties:
        solution: {$ref: '#/components/schemas/Solution'}
        values:
          type: array
          description: The objective in each sample; null where a row breaks.
          items: {type: [number, 'null']}
        mean: {type: [number, 'null'], description: Of the values that are not null.}
        quantiles:
          type: object
          description: Of the same values, by their levels 0, 0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99 and 1.
          additionalProperties: {type: [number, 'null']}
        broken: {type: number, description: The share of the samples in which a row breaks.}
        rows:
          type: array
          description: Each `row` that breaks, or adaptive `variable` whose rule leaves its bounds, and in what share.
          items:
            type: object
            required: [label, broken]
            properties:
              row: {type: integer, minimum: 0}
              variable: {type: integer, minimum: 0}
              label: {type: string}
              broken: {type: number}
    Price:
      type: object
      required: [price, one_sided]
      properties:
        price:
          type: [number, 'null']
          description: The change in the worst case per unit that is added. Null if then no plan is left.
        one_sided: {type: boolean, description: Whether the rate is another below the present value.}
        price_down: {type: [number, 'null'], description: That other rate.}
    Sensitivity:
      type: object
      description: The integer variables are held at their values.
      required: [held, rows, size, drivers]
      properties:
        held: {type: integer, description: How many those are.}
        rows:
          type: array
          description: The binding rows, each with the price of its side.
          items:
            $ref: '#/components/schemas/Price'
            required: [row, label]
            properties:
              row: {type: integer, minimum: 0}
              label: {type: string}
        size:
          description: The price of `gamma` or `radius`; null if there is neither.
          oneOf:
          - $ref: '#/components/schemas/Price'
            required: [name, of_rows]
            properties:
              name: {enum: [gamma, radius]}
              of_rows: {type: boolean, description: 'It is that of all uncertain rows at once, since the costs have none.'}
          - {type: 'null'}
        drivers:
          type: array
          description: >-
            The uncertain costs, by `variable`, or else each `parameter`, by falling exposure. Beyond 1,000, those
            whose figures are all 0 are left out.
          items:
            type: object
            required: [exposure, upside, saving]
            properties:
              variable: {type: integer, minimum: 0}
              parameter: {type: integer, minimum: 0}
              name: {type: string}
              exposure: {type: [number, 'null'], description: How much worse than usual it alone can make the decision.}
              upside: {type: [number, 'null'], description: How much better.}
              saving: {type: [number, 'null'], description: How much better the best worst case would be if it were certain.}
    State:
      type: string
      description: An infeasible problem is a job that succeeded.
      enum: [queued, running, succeeded, failed, cancelled]
    Record:
      type: object
      description: Once the job has ended it has `result` or `error`, except in lists.
      required: [id, name, state, submitted_at, started_at, finished_at, progress]
      properties:
        id: {type: string}
        name:
          type: [string, 'null']
        state: {$ref: '#/components/schemas/State'}
        submitted_at: {type: string, format: date-time}
        started_at:
          type: [string, 'null']
          format: date-time
        finished_at:
          type: [string, 'null']
          format: date-time
        progress:
          type: object
          required: [incumbent, bound, gap]
          properties:
            incumbent:
              type: [number, 'null']
            bound:
              type: [number, 'null']
            gap:
              type: [number, 'null']
            question:
              description: Once the search has ended, the further question that is being answered.
              enum: [breaches, unfixed, alternatives, simulation, sensitivity]
            done: {type: number, minimum: 0, maximum: 1, description: The share of that question that is done.}
        reading: {$ref: '#/components/schemas/Reading'}
        warnings: {$ref: '#/components/schemas/Warnings'}
        notice:
          type: object
          description: Only for a job that was submitted with `notify`.
          required: [url, state, attempts, next_attempt_at, error]
          properties:
            url: {type: string}
            state:
              enum: [waiting, pending, delivered, failed]
              description: It is `waiting` until the job ends, and has `failed` when a day's attempts did.
            attempts: {type: integer}
            next_attempt_at:
              type: [string, 'null']
              format: date-time
            error:
              type: [string, 'null']
              description: Why the last attempt failed.
        result: {$ref: '#/components/schemas/Result'}
        error: {$ref: '#/components/schemas/Error'}
    Evaluation:
      type: object
      description: It has `worst_case_scenario`, or for a job with `parameters` their bad case and a policy.
      required: [objective, certificate]
      properties:
        objective: {$ref: '#/components/schemas/Objective'}
        worst_case_scenario: {$ref: '#/components/schemas/Sparse'}
        uncertain_rows: {$ref: '#/components/schemas/RowUses'}
        worst_case_parameters: {$ref: '#/components/schemas/BadCase'}
        worst_case_description: {type: string, description: 'Those that move, in words, such as "north 246, south 294".'}
        worst_case_response:
          $ref: '#/components/schemas/Solution'
          description: The adaptive variables at `worst_case_parameters`.
        usual_response:
          $ref: '#/components/schemas/Solution'
          description: The adaptive variables when nothing moves.
        policy: {$ref: '#/components/schemas/Policy'}
        certificate:
          description: Null only with `parameters`, under the warning `partial_certificate`.
          oneOf:
          - {$ref: '#/components/schemas/Certificate'}
          - {type: 'null'}
        warnings: {$ref: '#/components/schemas/Warnings'}
    Verdict:
      type: object
      required: [valid, checks]
      properties:
        valid: {type: boolean}
        checks:
          type: array
          items:
            type: object
            required: [name, passed, detail]
            properties:
              name: {type: string}
              passed: {type: boolean}
              detail: {type: string}
        unchecked:
          type: array
          description: The result's fields that no check covers, as JSON pointers into the body.
          items: {type: string}
    Inspection:
      type: object
      required: [format, has_deviations]
      properties:
        format: {type: string}
        has_deviations: {type: boolean}
        has_weight_deviations: {type: boolean, description: 'True if a table of items has them; else absent.'}
        has_history: {type: boolean, description: 'True if the table is read with past figures of its own; else absent.'}
        takes_cost_per_km: {type: boolean, description: 'True if the table''s links are distances that this setting prices; else absent.'}
        capacity: {type: number, description: 'Only if a cell gives it.'}
        refusal:
          description: The error that a job with this file and these settings would get; absent if it reads.
          $ref: '#/components/schemas/Error'
        reading: {$ref: '#/components/schemas/Reading'}
        warnings: {$ref: '#/components/schemas/Warnings'}
        sheets:
          type: array
          description: A workbook's.
          items: {type: string}
        sheet:
          type: [string, 'null']
          description: The one read; null if `sheet` must say which.
        model: {$ref: '#/components/schemas/SpreadsheetModel'}
        layout: {type: string, enum: [list, matrix]}
        as:
          type: [string, 'null']
          description: The problem type that a table's columns make.
        headers:
          type: array
          items: {type: string}
        rows:
          type: array
          description: The first few.
          items:
            type: array
            items: {type: string}
        columns:
          type: object
          description: The column of each role that is used, from 1.
          additionalProperties: {type: integer}
        cells:
          type: array
          description: The sheet's rows at the start and the end of the table, and a few around it, from column A on.
          items:
            type: object
            required: [row, texts]
            properties:
              row: {type: integer, description: 'Its number, from 1.'}
              is_header: {type: boolean, const: true}
              texts:
                type: array
                items: {type: string}
    Areas:
      type: array
      description: Cells with their sheets, such as `Plan!B2:D2`.
      items: {type: string}
    SpreadsheetModel:
      type: object
      description: As far as it was read. To see the cells of a sheet that has none, set `as` to `milp`.
      required: [sense, subject_to, objective, decide, constrained, uncertain, adaptive, grids, inputs]
      properties:
        sense: {enum: [minimize, maximize, null], description: Null if the objective must equal a value.}
        subject_to:
          type: array
          description: Each constraint, as the setting takes it.
          items: {type: string}
        objective: {$ref: '#/components/schemas/Areas'}
        decide: {$ref: '#/components/schemas/Areas'}
        constrained: {$ref: '#/components/schemas/Areas'}
        uncertain: {$ref: '#/components/schemas/Areas'}
        adaptive: {$ref: '#/components/schemas/Areas'}
        grids:
          type: array
          description: The model's sheet, and then other visible ones, up to 40,000 cells in all.
          items:
            type: object
            required: [sheet, is_cut, rows]
            properties:
              sheet: {type: string}
              is_cut: {type: boolean, description: It has more than the 300 rows and 60 columns that are shown.}
              rows:
                type: array
                description: From cell A1 on.
                items:
                  type: object
                  required: [texts, kinds]
                  properties:
                    texts:
                      type: array
                      items: {type: string}
                    kinds:
                      type: string
                      description: For each cell, `f` for a formula, `n` for a number, `t` for a text, or a space.
        inputs:
          type: array
          description: Up to 12 typed numbers that could be uncertain too, the most influential first.
          items:
            type: object
            required: [cell, name, value, effect]
            properties:
              cell: {type: string}
              name: {type: string}
              value: {type: number}
              effect:
                type: [number, 'null']
                description: How the optimum of the linear relaxation changes if the cell grows by 1%. Null if that
                  has none, or takes over a second.
    Error:
      type: object
      description: RFC 9457 problem details.
      required: [type, title, status, detail]
      properties:
        type: {type: string}
        title: {type: string}
        status: {type: integer}
        detail: {type: string, description: The cause.}
        pointer:
          type: string
          description: The place, as a JSON pointer into the body.
        line:
          type: integer
          description: In the body, or in a file's text.
        column: {type: integer}
      examples:
      - type: about:blank
        title: Unprocessable Content
        status: 422
        detail: -1 is negative; it must be 0 or more
        pointer: /uncertainty/deviations/17
