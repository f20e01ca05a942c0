require 'yaml'

module InfernoRegression
  # Each test of a generated kit loads its group's metadata from one YAML file. This parses a text once, and gives each
  # caller a copy of its own.
  module KeptYamlFiles
    DUMPS = {}

    def self.install = YAML.singleton_class.prepend(self)

    def load_file(path, **options)
      # Other options may give objects that a copy would change, such as frozen ones.
      return super unless (options.keys - [:aliases]).empty? && File.file?(path) && File.readable?(path)

      Marshal.load(DUMPS[[File.binread(path), options]] ||= Marshal.dump(super))
    end
  end
end
