# A preset on the server, whose value_for_options follows the suite option.
sessions:
  - suite: sample_inputs
    preset: ward
    suite_options:
      edition: full

steps:
  - status: created
    start_run:
      runnable: suite

  - status: done
    last_completed: suite
    action: END_SCRIPT
