module SampleKit
  class GreetingTest < Inferno::Test
    id :greeting
    title 'Greets'
    input :person
    run { pass "Hello, #{person}." }
  end

  # Declares every kind of input, and reports what each one received.
  class InputsSuite < Inferno::TestSuite
    id :sample_inputs
    title 'Sample Inputs'

    COLOURS = %w[red green blue].map { |colour| { label: colour.capitalize, value: colour } }.freeze

    suite_option :edition,
                 title: 'Edition',
                 list_options: [{ label: 'Basic', value: 'basic' }, { label: 'Full', value: 'full' }]

    group(id: :types, title: 'Types') do
      test(id: :plain, title: 'Text and text area') do
        input :line, title: 'One line'
        input :notes, type: 'textarea', optional: true
        run { pass "line=#{line} notes=#{notes}" }
      end

      test(id: :choices, title: 'Radio and checkbox') do
        input :colour, type: 'radio', default: 'red', options: { list_options: COLOURS }
        input :colours, type: 'checkbox', default: ['green'], options: { list_options: COLOURS }
        input :shade, enable_when: { input_name: 'colour', value: 'blue' }
        run { pass "colour=#{colour} colours=#{colours.join(',')} shade=#{shade}" }
      end

      test(id: :fixed, title: 'Locked and hidden') do
        input :release, default: 'R4', locked: true
        input :trace, hidden: true, optional: true
        input :mixedCase, optional: true
        run { pass "release=#{release} trace=#{trace} mixedCase=#{mixedCase}" }
      end
    end

    group(id: :credentials, title: 'Credentials') do
      test(id: :auth, title: 'Auth info') do
        input :login, type: 'auth_info',
                      options: { mode: 'auth', components: [{ name: :requested_scopes, default: 'openid' }] }
        run do
          login.to_hash.except(:issue_time, :name).sort.each { |name, value| info "#{name}=#{value}" }
          info "sent as #{CGI.escape(login.client_secret)}" if login.client_secret
        end
      end

      test(id: :oauth, title: 'OAuth credentials') do
        input :oauth, type: 'oauth_credentials', optional: true
        run { pass "client_id=#{oauth.client_id} access_token=#{oauth.access_token}" }
      end
    end

    group(id: :renamed, title: 'Renamed') do
      test from: :greeting, id: :greets_doctor, config: { inputs: { person: { name: :doctor } } }
      test from: :greeting, id: :greets_nurse, config: { inputs: { person: { name: :nurse } } }
    end

    group(id: :produce, title: 'Produce') do
      test(id: :issues_ticket, title: 'Issues a ticket') do
        output :ticket
        run { output ticket: 'T-42' }
      end
    end

    group(id: :consume, title: 'Consume') do
      test(id: :reads_ticket, title: 'Reads the ticket') do
        input :ticket
        run { pass "ticket=#{ticket}" }
      end
    end
  end
end
