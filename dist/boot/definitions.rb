require 'digest'
require 'fileutils'

module InfernoRegression
  # Inferno asks for a resource's definition to validate it, and fhir_models answers by parsing the whole FHIR
  # specification into a million objects. So its answers are kept with the compiled code.
  module KeptDefinitions
    def self.install
      FHIR::Definitions.singleton_class.prepend(self) if FHIR::Definitions.respond_to?(:cache)
    end

    def self.fetch(name)
      key = Digest::SHA256.hexdigest([Gem.loaded_specs.values_at('fhir_models', 'inferno_core').map(&:full_name), name].inspect)
      file = File.join(ORDERS['code_cache'], 'definitions', key)
      read(file) || yield&.tap { |definition| write(file, definition) }
    end

    # The files only ever save time, so no fault of theirs is one of a test's.
    def self.read(file)
      Marshal.load(File.binread(file))
    rescue StandardError
      nil
    end

    def self.write(file, definition)
      FileUtils.mkdir_p(File.dirname(file))
      File.binwrite(file, Marshal.dump(definition))
    rescue StandardError
      nil
    end

    def resource_definition(name)
      cache[name] ||= KeptDefinitions.fetch(name) { super }
    end
  end
end
