# Waits ended without a shell, with requests, inputs and outputs compared too.
sessions:
  - suite: sample_waits

comparison_config:
  compare_requests: true
  compare_io: true
  normalized_strings:
    - pattern: /^.*(?=\/custom\/)/
      replacement: <INFERNO>
    - pattern: /\h{8}(-\h{4}){3}-\h{12}/
      replacement: <UUID>

steps:
  - status: created
    start_run:
      runnable: 1

  - status: waiting
    last_completed: 1.01
    http_get: '{wait_outputs.confirm_url}'

  - status: waiting
    last_completed: 1.02
    http_get: '{wait_outputs.confirm_url}&message=Confirmed'

  - status: done
    last_completed: 1
    action: END_SCRIPT
