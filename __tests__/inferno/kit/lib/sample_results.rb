module SampleKit
  # Gives every result status and message type, and text that callers choose.
  class ResultsSuite < Inferno::TestSuite
    id :sample_results
    title 'Sample Results'

    # No DSL method gives a test the `running` result.
    class StillRunning < Inferno::Exceptions::TestResultException
      def result = 'running'
    end

    group do
      id :statuses
      title 'Statuses'

      test(id: :passes, title: 'Passes') { run { pass 'All is well.' } }
      test(id: :fails, title: 'Fails') { run { assert false, 'This failure is known.' } }
      test(id: :skips, title: 'Skips') { run { skip 'No data to test.' } }
      test(id: :omits, title: 'Omits') { run { omit 'Does not apply.' } }
      test(id: :cancels, title: 'Cancels', optional: true) { run { cancel 'Called off.' } }
      test(id: :keeps_running, title: 'Keeps running', optional: true) { run { raise StillRunning, 'Not through.' } }

      test(id: :messages, title: 'Has messages of each type') do
        run do
          info 'Résumé: 東京'
          2.times { add_message 'warning', 'Said twice.' }
          add_message 'error', "Two\nlines."
        end
      end

      test(id: :volatile, title: 'Says something new each time') do
        run { info "Request #{SecureRandom.uuid} at #{Time.now.utc.iso8601(3)}." }
      end
    end

    group(id: :broken, title: 'Broken') do
      test(id: :raises, title: 'Raises') { run { raise 'the test has a bug' } }
    end

    group(id: :slow, title: 'Slow') do
      test(id: :warms_up, title: 'Warms up') { run { pass } }

      test(id: :sleeps, title: 'Sleeps') do
        input :seconds, default: '1'
        run { sleep seconds.to_f }
      end
    end

    group(id: :echo, title: 'Echo') do
      test(id: :repeats, title: 'Repeats its input') do
        input :text, default: 'hello'
        input :verdict, default: 'pass'
        output :echoed
        run do
          output echoed: text
          info text
          assert verdict == 'pass', text
        end
      end
    end
  end
end
