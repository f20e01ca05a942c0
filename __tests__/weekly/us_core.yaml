sessions:
  - suite: us_core_v610
setup:
  - url: http://127.0.0.1:8080/fhir/metadata
    wait: 120
steps:
  - status: created
    timeout: 900
    start_run:
      runnable: 2.2
      inputs:
        url: http://127.0.0.1:8080/fhir
        patient_ids: example
  - status: done
    last_completed: 2.2
    action: END_SCRIPT
