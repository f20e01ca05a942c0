module SampleKit
  # Handles credentials as SMART suites do, and can be told to go wrong.
  class TokensSuite < Inferno::TestSuite
    id :sample_tokens
    title 'Sample Tokens'

    group(id: :choose, title: 'Two credentials') do
      test(id: :names_token, title: 'Names the token that it uses') do
        input :reader, type: 'auth_info'
        input :writer, type: 'auth_info'
        input :role, default: 'reader'
        run { pass "Used #{send(role).access_token}." }
      end
    end

    # Each grant is too large for a result to show, and replaces the one before.
    group(id: :grants, title: 'Grants') do
      %i[grants_once grants_again].each do |name|
        test(id: name, title: name.to_s.humanize) do
          output :grant, type: 'auth_info'
          output :standalone_id_token, :pkce_code_verifier
          run do
            access, id, verifier = Array.new(3) { "PLANTED#{SecureRandom.hex(12)}" }
            output grant: { access_token: access, refresh_token: SecureRandom.hex(6000) }.to_json,
                   standalone_id_token: id,
                   pkce_code_verifier: verifier
            info "Got #{access} and #{id} with #{verifier}."
          end
        end
      end
    end

    group(id: :validate, title: 'Validate') do
      test(id: :finds_faults, title: 'Finds as many faults as it is told') do
        input :faults, default: '1'
        input :ending, default: 'fail'
        run do
          faults.to_i.times { |index| add_message 'error', "Fault #{index}." }
          raise 'told to crash' if ending == 'error'

          skip 'Nothing to validate.' if ending == 'skip'
          assert ending == 'pass', 'There are faults.'
        end
      end
    end
  end
end
