require 'fileutils'

# The test kits in the bundle.
module InfernoRegression
  def self.kit?(spec)
    spec.metadata['inferno_test_kit'] == 'true' || spec.runtime_dependencies.any? { |needed| needed.name == 'inferno_core' }
  end

  # Those that no other kit brings along come first.
  def self.kits
    all = Bundler.definition.specs.select { |spec| kit?(spec) }
    all.sort_by { |spec| [brought?(spec, all) ? 1 : 0, spec.name] }
  end

  def self.brought?(spec, all) = all.flat_map(&:runtime_dependencies).any? { |needed| needed.name == spec.name }

  def self.named_kits = kits.select { |spec| Bundler.definition.dependencies.any? { |named| named.name == spec.name } }

  # The ids of the suites that do not come from a kit which another brings along.
  def self.own_suites
    all = kits
    foreign = all.select { |spec| brought?(spec, all) }.map { |spec| "#{File.realpath(spec.full_gem_path)}/" }
    suites.reject { |suite| source_of(suite).start_with?(*foreign) }.map(&:id)
  end

  # The API does not say which tests wait for a person, so their compiled code must.
  def self.waiting_tests(suite_ids)
    tests = suites.select { suite_ids.include?(_1.id) }.flat_map(&:all_descendants).select { _1 < Inferno::Entities::Test }
    tests.group_by { _1.block&.source_location }.values.select { waits?(_1.first.block) }.flatten.map(&:id)
  end

  def self.waits?(block) = RubyVM::InstructionSequence.of(block)&.disasm&.include?('mid:wait,')

  def self.source_of(suite)
    file, = Object.const_source_location(suite.name.to_s)
    File.realpath(file.to_s)
  rescue NameError, SystemCallError
    ''
  end

  def self.describe_kits
    unless Bundler.definition.specs.any? { |spec| spec.name == 'inferno_core' }
      abort 'This is no Inferno test kit: none of its gems depends on inferno_core.'
    end

    {
      kits: kits.map { |spec| { name: spec.name, version: spec.version.to_s } },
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
