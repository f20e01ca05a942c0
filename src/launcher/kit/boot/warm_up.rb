module InfernoRegression
  # The first validation has a validator load its guides. Inferno's own warm-up only logs a failure, and each later
  # validation then starts the load anew, so we ask for ourselves and look at the reply.
  module WarmUp
    PAUSES = [2, 6].freeze
    PATIENT = 'http://hl7.org/fhir/StructureDefinition/Patient'.freeze

    def self.call(validators)
      validators.each do |validator|
        sleep 0.1 while InfernoRegression.ours?(validator) && !answers?(validator.url)
        warm(validator, PAUSES.dup)
      end
      InfernoRegression.say 'warm'
    end

    def self.warm(validator, pauses)
      puts "Loading the guides for #{validator.test_suite_id}"
      keep_session(validator, validator.call_validator(FHIR::Patient.new, PATIENT))
    rescue StandardError => e
      puts e.message
      sleep(pauses.shift) && retry if pauses.any?

      InfernoRegression.say 'died', component: 'warm-up', text: "failed #{PAUSES.size + 1} times: #{e.message[0, 500]}"
      sleep # until the kit is stopped
    end

    def self.keep_session(validator, reply)
      words = reply.body.to_s.dup.force_encoding('UTF-8').scrub
      raise "it answered #{reply.status}: #{words.squish}" unless reply.status == 200

      validator.validator_session_repo.save(
        test_suite_id: validator.test_suite_id, validator_name: validator.name.to_s,
        suite_options: validator.requirements, validator_session_id: JSON.parse(words).fetch('sessionId')
      )
    end

    def self.answers?(url)
      Faraday.new(url).get('validator/version').status < 500
    rescue Faraday::Error
      false
    end
  end
end
