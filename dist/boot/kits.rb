require 'fileutils'

# The test kits in the bundle.
module InfernoRegression
  def self.kit?(spec)
    spec.metadata['inferno_test_kit'] == 'true' || spec.runtime_dependencies.any? { |needed| needed.name == 'inferno_core' }
  end

  def self.kits = Bundler.definition.specs.select { |spec| kit?(spec) }

  # Those that the Gemfile names, without the ones that they bring along.
  def self.named_kits = kits.select { |spec| Bundler.definition.dependencies.any? { |named| named.name == spec.name } }

  def self.describe_kits
    unless Bundler.definition.specs.any? { |spec| spec.name == 'inferno_core' }
      abort 'This is no Inferno test kit: none of its gems depends on inferno_core.'
    end

    {
      kits: named_kits.map { |spec| { name: spec.name, version: spec.version.to_s } },
      sources: [*kits.map(&:full_gem_path), Dir.pwd].map { |root| "#{root}/lib/" }
    }
  end

  # Gives each gem what it has in its own repository: its files at their relative paths, and all of lib/*.rb loaded.
  def self.load_kit_gems
    roots = named_kits.map(&:full_gem_path)
    roots.each { |root| link_files(root) }
    roots.flat_map { |root| Dir.glob('lib/*.rb', base: root).map { File.join(root, _1) } }.each { |path| require path }
  end

  def self.link_files(root)
    Dir.glob(['lib/*/', 'config/presets/*'], base: root).map { |name| name.chomp('/') }.each do |name|
      FileUtils.mkdir_p(File.dirname(name))
      File.symlink(File.join(root, name), name) unless File.exist?(name)
    end
  end
end
