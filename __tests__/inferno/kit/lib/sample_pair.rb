require_relative 'sample_waits'

module SampleKit
  class PatientEndpoint < Inferno::DSL::SuiteEndpoint
    def test_run_identifier = request.params[:key]
    def tags = ['read']

    def make_response
      response.status = 200
      response.body = { resourceType: 'Patient', id: 'example' }.to_json
    end
  end

  # Plays a server, and tests the client that calls it.
  class ListenerSuite < Inferno::TestSuite
    id :sample_listener
    title 'Sample Listener'

    resume_test_route(:get, '/resume') { |request| request.query_parameters['key'] }
    suite_endpoint :get, '/patient', PatientEndpoint

    group(id: :listen, title: 'Listen') do
      test(id: :awaits_reads, title: 'Waits for reads') do
        output :patient_url, :confirm_url
        run do
          output patient_url: SampleKit.url(:sample_listener, 'patient?key=pair'),
                 confirm_url: SampleKit.url(:sample_listener, 'resume?key=pair')
          wait identifier: 'pair', message: 'Read the patient, then confirm.'
        end
      end

      test(id: :counts_reads, title: 'Client read the patient') do
        run { pass "Received #{load_tagged_requests('read').length} reads." }
      end
    end
  end

  # Plays a client, and tests the server that it calls.
  class CallerSuite < Inferno::TestSuite
    id :sample_caller
    title 'Sample Caller'

    group(id: :call, title: 'Call') do
      test(id: :reads_twice, title: 'Server returns the patient twice') do
        input :patient_url
        run do
          2.times do
            get patient_url
            assert request.status == 200, "Expected status 200, got #{request.status}."
          end
        end
      end
    end
  end
end
