# The same preset as a file in the repository, so it shares the expected results.
sessions:
  - suite: sample_inputs
    preset: ward.json.erb
    suite_options:
      edition: full

comparison_config:
  expected_results_file: ../inputs/preset_expected.json

steps:
  - status: created
    start_run:
      runnable: suite

  - status: done
    last_completed: suite
    action: END_SCRIPT
