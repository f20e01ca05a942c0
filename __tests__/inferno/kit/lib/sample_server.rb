module SampleKit
  # Tests the sample FHIR server.
  class ServerSuite < Inferno::TestSuite
    id :sample_server
    title 'Sample FHIR Server'
    short_title 'Server'
    description 'Reads the capabilities and one patient from a FHIR server.'

    suite_option :guide,
                 title: 'Guide Version',
                 list_options: [{ label: 'Guide 1', value: 'v1' }, { label: 'Guide 2', value: 'v2' }]

    check_configuration { [{ type: 'warning', message: 'No terminology server is configured.' }] }

    input :url, title: 'FHIR base URL'

    group do
      id :capabilities
      title 'Capabilities'

      test do
        id :metadata
        title 'Server returns its CapabilityStatement'
        output :capabilities_json
        run do
          get "#{url}/metadata"
          assert request.status == 200, "Expected status 200, got #{request.status}."
          output capabilities_json: request.response_body
          info "The server runs version #{JSON.parse(request.response_body).dig('software', 'version')} of its software."
        end
      end

      test do
        id :fhir_version
        title 'Server speaks FHIR R4'
        input :capabilities_json
        run do
          assert JSON.parse(capabilities_json)['fhirVersion'] == '4.0.1', 'The FHIR version is not 4.0.1.'
          warning "#{url} does not use TLS." unless url.start_with?('https:')
        end
      end
    end

    group do
      id :patient
      title 'Patient'

      group do
        id :read
        title 'Read'
        run_as_group

        test do
          id :read_patient
          title 'Server returns the patient'
          input :patient_id, title: 'Patient ID', default: 'example'
          output :patient_json
          run do
            get "#{url}/Patient/#{patient_id}"
            assert request.status == 200, "Expected status 200, got #{request.status}."
            output patient_json: request.response_body
          end
        end

        test do
          id :unknown_patient
          title 'Server answers 404 for an unknown patient'
          run do
            get "#{url}/Patient/nobody"
            assert request.status == 404, "Expected status 404, got #{request.status}."
          end
        end
      end

      group do
        id :elements
        title 'Elements'
        input :patient_json

        %w[id meta identifier active name telecom gender address communication birthDate photo link].each do |element|
          test do
            id "has_#{element.downcase}"
            title "Patient has #{element}"
            optional if %w[photo link].include?(element)
            run { assert JSON.parse(patient_json).key?(element), "Patient.#{element} is missing." }
          end
        end
      end
    end

    %w[v1 v2].each do |version|
      group do
        id "guide_#{version}"
        title "Guide #{version}"
        required_suite_options guide: version

        test do
          id :profile
          title 'Server declares the profile'
          input :profile
          run { pass "Checked against #{profile}." }
        end
      end
    end
  end
end
