require 'net/http'

module SampleKit
  # Each of its tests asks a director what to do, so that one suite can play any kit. The simulator lacks it.
  class StagedSuite < Inferno::TestSuite
    id :staged
    title 'Staged'
    input :director
    input :url, optional: true
    input :bearer_token, optional: true

    PLAY = proc do
      part = JSON.parse(Net::HTTP.get(URI("#{director}/#{self.class.short_id}")))
      part.fetch('requests', []).each do |target, headers, body|
        body ? post(target, headers:, body:) : get(target, headers: headers || {})
      end
      part.fetch('messages', []).each { |type, text| add_message(type, text) }
      wait(identifier: test_session_id, message: 'Waiting.') if part['waits']
      assert_response_status(part['wants']) if part['wants']
      skip part['skips'] if part['skips']
      assert !part['fails'], part['fails']
      pass part['says'] if part['says']
    end

    group(title: 'Plain') { %w[First Second Third].each { |title| test(title:) { run(&PLAY) } } }

    group(title: 'Own verdict') do
      test(title: 'Inner') { run(&PLAY) }
      run do
        # A group gets no inputs.
        given = results[0].inputs.find { |input| input['name'] == 'director' }
        define_singleton_method(:director) { given['value'] }
        instance_eval(&PLAY)
      end
    end

    group(title: 'Optional test first') do
      test(title: 'Optional', optional: true) { run(&PLAY) }
      test(title: 'Required') { run(&PLAY) }
    end

    group(title: 'Optional group', optional: true) do
      group(title: 'Inner') { test(title: 'Innermost') { run(&PLAY) } }
    end
  end
end
