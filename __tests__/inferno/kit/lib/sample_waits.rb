require 'net/http'

module SampleKit
  def self.url(suite, path) = "#{Inferno::Application['base_url'].delete_suffix('/')}/custom/#{suite}/#{path}"

  # Waits until its `confirm_url` output is visited.
  class ConfirmTest < Inferno::Test
    id :confirm
    title 'Waits for a confirmation'
    output :confirm_url
    run do
      key = SecureRandom.uuid
      output confirm_url: SampleKit.url(self.class.suite.id, "resume?key=#{key}")
      wait identifier: key, message: 'Confirm to go on.'
    end
  end

  # Unlike a resume route, a suite endpoint resumes the run only after it has replied.
  class PingEndpoint < Inferno::DSL::SuiteEndpoint
    def test_run_identifier = request.params[:key]
    def update_result = results_repo.update_result(result.id, 'pass')

    def make_response
      response.status = 200
      response.body = 'pong'
    end
  end

  class WaitsSuite < Inferno::TestSuite
    id :sample_waits
    title 'Sample Waits'

    resume_test_route(:get, '/resume') { |request| request.query_parameters['key'] }
    suite_endpoint :get, '/ping', PingEndpoint

    group(id: :twice, title: 'Two confirmations') do
      test from: :confirm, id: :first
      test(from: :confirm, id: :second) { receives_request :confirmation }

      # The API shows a request to a resume route only under a test that uses it.
      test(id: :after, title: 'Runs afterwards') do
        uses_request :confirmation
        run { pass }
      end
    end

    group(id: :endpoint, title: 'Endpoint') do
      test(id: :awaits_ping, title: 'Waits for a ping with a fixed key') do
        run { wait identifier: 'fixed', message: SampleKit.url(:sample_waits, 'ping?key=fixed') }
      end
    end

    group(id: :passing, title: 'Passing wait') do
      test(id: :ends_itself, title: 'Ends by itself') do
        run do
          key = SecureRandom.uuid
          Thread.new do
            sleep 1
            Net::HTTP.get(URI(SampleKit.url(:sample_waits, "resume?key=#{key}")))
          end
          wait identifier: key, message: 'One moment.'
        end
      end
    end

    group(id: :offer, title: 'Offer') do
      test(id: :offers_text, title: 'Waits with text as an output') do
        input :offered, optional: true
        output :confirm_url, :offer, :long_text
        run do
          key = SecureRandom.uuid
          output confirm_url: SampleKit.url(:sample_waits, "resume?key=#{key}"),
                 offer: offered.to_s,
                 long_text: '0123456789' * 1200
          wait identifier: key, message: 'Take the offer.'
        end
      end
    end

    # Resumed too early, this group's slow verdict on the wait overwrites its final one.
    group(id: :slow_parent, title: 'Slow parent') do
      group(id: :inner, title: 'Inner') { test from: :confirm }

      run do
        if results.any?(&:waiting?)
          sleep 0.3
          skip 'Still waiting.'
        end
      end
    end
  end

  # Ten runs with one wait each, for the benchmark.
  class RelaySuite < Inferno::TestSuite
    id :sample_relay
    title 'Sample Relay'

    resume_test_route(:get, '/resume') { |request| request.query_parameters['key'] }

    (1..10).each { |leg| group(id: "leg_#{leg}", title: "Leg #{leg}") { test from: :confirm } }
  end
end
