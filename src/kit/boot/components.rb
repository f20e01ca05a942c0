module InfernoRegression
  # Inferno makes its repositories anew for each request and each job, and dry-system would work out the class of each
  # from its file's name every time.
  module KeptComponents
    CLASSES = {}.compare_by_identity

    def self.install = Dry::System::Loader.singleton_class.prepend(self)

    def constant(component) = CLASSES[component] ||= super
  end
end
