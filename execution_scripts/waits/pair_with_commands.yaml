# Two suites that test each other.
sessions:
  - suite: sample_listener
    name: listener
  - suite: sample_caller
    name: caller

steps:
  - session: listener
    status: created
    start_run:
      session: listener
      runnable: suite

  - session: listener
    status: waiting
    last_completed: 1.01
    action: NOOP
    next_poll_session: caller

  - session: caller
    status: created
    start_run:
      session: caller
      runnable: suite
      inputs:
        patient_url: '{listener.wait_outputs.patient_url}'

  - session: caller
    status: done
    last_completed: suite
    command: node execution_scripts/visit.mjs '{listener.wait_outputs.confirm_url}'
    next_poll_session: listener

  - session: listener
    status: done
    last_completed: suite
    action: END_SCRIPT
