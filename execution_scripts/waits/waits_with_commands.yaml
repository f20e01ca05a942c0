# Each way that a wait ends: a resume route, a suite endpoint, and by itself.
sessions:
  - suite: sample_waits

steps:
  - status: created
    start_run:
      runnable: 2

  - status: waiting
    last_completed: 2.01
    state_description: The message is the endpoint's URL
    command: node execution_scripts/visit.mjs "{result_message}"

  - status: done
    last_completed: 2
    start_run:
      runnable: 3

  - status: waiting
    last_completed: 3.01
    action: WAIT

  - status: done
    last_completed: 3
    start_run:
      runnable: 5

  - status: waiting
    last_completed: 5.1.01
    command: node execution_scripts/visit.mjs '{wait_outputs.confirm_url}'
    timeout: 30

  - status: done
    last_completed: 5
    command: END_SCRIPT
