# The whole server suite, with a preset and a suite option, both by title.
sessions:
  - suite: Sample FHIR Server
    preset: Local FHIR Server
    suite_options:
      Guide Version: Guide 2

comparison_config:
  normalized_strings:
    - pattern: /http:\/\/127\.0\.0\.1:\d+\/fhir/
      replacement: <FHIR_SERVER>

steps:
  - status: created
    start_run:
      runnable: suite
    action_description: Test the server

  - status: done
    last_completed: suite
    action: END_SCRIPT
