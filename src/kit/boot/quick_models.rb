require_relative 'fingerprint'

module InfernoRegression
  # fhir_models copies all that lies below an element for each element that it builds, and Inferno has it read every reply
  # twice or more. This builds the same objects from well-formed JSON, and leaves anything else to the library.
  module QuickModels
    # Of the code that this stands in for: fhir_models 5.1.0, with Inferno's additions and no others.
    FINGERPRINT = '1cc3e855cfed4abf056555aef0db34c38fda47c0ca0e90b4dfa0f04ac7d25650'.freeze
    BUILDING = %i[initialize from_hash prune make_child convert_primitive].freeze

    # The library converts text in these to a value.
    NOT_TEXT = %w[boolean decimal integer positiveInt unsignedInt].freeze

    # `model` is nil for a primitive.
    Field = Struct.new(:variable, :repeats, :model, :takes_text)

    # Builds the objects of one class.
    class Mould
      def initialize(model)
        @blank = model.new
        @release = @blank.versioned_fhir_module
        @fields = model::METADATA.to_h { |name, facts| [name, field(name, facts)] }
        @lists = @fields.values.select(&:repeats).map(&:variable)
      end

      def cast(data)
        element = @blank.dup
        @lists.each { |variable| element.instance_variable_set(variable, []) }
        data.each do |name, value|
          field = @fields[name]
          element.instance_variable_set(field.variable, value_of(field, value)) if field && !QuickModels.blank?(value)
        end
        element.source_hash = data
        element
      end

      private

      def field(name, facts)
        type = facts['type']
        model = @release.const_get(type) unless @release::PRIMITIVES.key?(type)
        Field.new(:"@#{facts['local_name'] || name}", facts['max'] > 1, model, !NOT_TEXT.include?(type))
      end

      def value_of(field, value)
        throw :unusual if field.repeats != value.is_a?(Array)

        field.repeats ? value.map { |item| item_of(field, item) } : item_of(field, value)
      end

      def item_of(field, item)
        unless field.model
          throw :unusual if item.is_a?(String) && !field.takes_text
          return item
        end

        throw :unusual unless item.is_a?(Hash)
        type = item['resourceType'] unless field.model::METADATA.key?('resourceType')
        QuickModels.build(type ? @release.const_get(type) : field.model, item)
      end
    end

    @moulds = {}.compare_by_identity

    class << self
      def install
        return unless defined?(FHIR::ClassJson)

        @reading = FHIR::ClassJson.instance_method(:from_json)
        FHIR::ClassJson.prepend(self)
      end

      # Gives nil for what the library must read.
      def read(json, release)
        data = JSON.parse(json)
        catch(:unusual) { build(release.const_get(data['resourceType']), data) }
      rescue StandardError
        nil
      end

      def build(model, data)
        mould = @moulds.fetch(model) { @moulds[model] = fingerprint(model) == FINGERPRINT && Mould.new(model) }
        mould ? mould.cast(data) : throw(:unusual)
      end

      def blank?(value) = value.respond_to?(:empty?) ? value.empty? : value.nil?

      def fingerprint(model)
        Fingerprint.of(@reading, model.method(:new), *BUILDING.map { |name| model.instance_method(name) })
      end
    end

    def from_json(json) = QuickModels.read(json, versioned_fhir_module) || super
  end
end
