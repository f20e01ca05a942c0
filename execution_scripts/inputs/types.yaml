# Every type of input, renamed inputs, and an output that a later run reads.
sessions:
  - suite: sample_inputs

comparison_config:
  normalized_strings:
    - /access_token=\S+/ # the expected file hides the token behind a mark that the Ruby CLI does not know

steps:
  - status: created
    start_run:
      runnable: 1
      inputs:
        line: plain text
        notes: '@notes.txt'
        colour: blue
        colours: [red, blue]
        shade: navy

  - status: done
    last_completed: 1
    start_run:
      runnable: 2
      inputs:
        login:
          auth_type: backend_services
          client_id: sample-client
        oauth:
          client_id: other-client
          access_token: other-token

  - status: done
    last_completed: 2
    start_run:
      runnable: 3
      inputs:
        doctor: doctor
        nurse: nurse

  - status: done
    last_completed: 3
    start_run:
      runnable: 4

  - status: done
    last_completed: 4
    start_run:
      runnable: 5

  - status: done
    last_completed: 5
    action: END_SCRIPT
