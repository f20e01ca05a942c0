# One run after another, each named another way. The Elements tests read what the Read group output.
sessions:
  - suite: sample_server
    preset: local_server
    suite_options:
      guide: v1

comparison_config:
  alternate_expected_files:
    - file: server_by_group_no_terminology_expected.json
      when:
        - field: configuration_messages
          matches: ^No terminology server
        - field: inputs.url
          not_matches: '^https:'

steps:
  - status: created
    start_run:
      runnable: read

  - status: done
    last_completed: sample_server-patient-read
    start_run:
      runnable: 2.2.01

  - status: done
    last_completed: 2.2.01
    start_run:
      runnable: sample_server-guide_v1

  - status: done
    last_completed: 3
    action: end_script
