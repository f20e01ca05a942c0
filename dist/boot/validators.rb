# The validators that scripts will use.
module InfernoRegression
  def self.used_validators
    Inferno::Repositories::TestSuites.new.all.flat_map do |suite|
      uses = uses_of(suite)
      next [] if uses == []

      all = [suite, *suite.all_descendants].flat_map { |runnable| runnable.fhir_validators.values }.flatten.uniq
      all.select { |validator| uses.nil? || uses.any? { |use| applies?(validator, suite, use['options']) } }
    end
  end

  # A validator may be for certain suite options. Scripts name those by id or title, and an unset one has its first value.
  def self.applies?(validator, suite, given)
    (validator.requirements || {}).all? do |id, value|
      option = suite.suite_options.find { |candidate| candidate.id.to_s == id.to_s }
      next true unless option

      written = given[option.id.to_s] || given[option.title]
      choice = option.list_options.find { |listed| listed.values_at(:value, :label).include?(written) }
      (choice || option.list_options.first)[:value] == value
    end
  end

  # The first validation loads a validator's guides.
  def self.warm(validators)
    validators.select { |validator| validator.respond_to?(:warm_up) }.each do |validator|
      await_validator(validator.url) if validator.url == ENV['FHIR_RESOURCE_VALIDATOR_URL']
      puts "Loading the guides for #{validator.test_suite_id}"
      validator.warm_up(FHIR::Patient.new, 'http://hl7.org/fhir/StructureDefinition/Patient')
    end
    say 'warm'
  rescue StandardError => e
    abort e.message
  end

  def self.await_validator(url)
    sleep 0.1 until validator_answers?(url)
  end

  def self.validator_answers?(url)
    Faraday.new(url).get('validator/version').status < 500
  rescue Faraday::Error
    false
  end
end
