# Tests need not pass: they need to do what they did before.
sessions:
  - suite: sample_results

comparison_config:
  expected_results_file: statuses_known_expected.json
  normalized_strings:
    - /\h{8}(-\h{4}){3}-\h{12}/
    - pattern: /(\d{4})-\d\d-\d\dT[\d:.]+Z/
      replacement: <TIME>

steps:
  - status: created
    start_run:
      runnable: 1

  - status: done
    last_completed: 1
    action: END_SCRIPT
