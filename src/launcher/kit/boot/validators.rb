# The validators that scripts will use.
module InfernoRegression
  def self.suites = Inferno::Repositories::TestSuites.new.all

  # Without those of the older kind, which have no guides to load.
  def self.validators_of(suite)
    all = [suite, *suite.all_descendants].flat_map { |runnable| runnable.fhir_validators.values }.flatten.uniq
    all.grep(Inferno::DSL::FHIRResourceValidation::Validator)
  end

  def self.used_validators
    suites.flat_map do |suite|
      uses = uses_of(suite)
      validators_of(suite).select { |validator| uses.nil? || uses.any? { applies?(validator, suite, _1['options']) } }
    end
  end

  def self.ours?(validator) = validator.url == ENV.fetch('FHIR_RESOURCE_VALIDATOR_URL')

  # One whose URL stands in the kit's code is somebody else's, and no test of the scripts may need it.
  def self.warmable?(validator) = ours?(validator) ? OPTIONS['has_validator'] : ENV.value?(validator.url)

  def self.choose_terminology_server
    return unless (server = OPTIONS['terminology_server'])

    suites.flat_map { validators_of(_1) }.each { _1.validation_context(txServer: server == 'none' ? nil : server) }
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
end
