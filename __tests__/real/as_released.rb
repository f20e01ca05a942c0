# A suite that looks at the processes which run it.
class AsReleased < Inferno::TestSuite
  id :as_released

  NAME = Module.instance_method(:name)
  BOOT_FOLDER = File.dirname(InfernoRegression.method(:start).source_location.first)

  def self.ours?(holder)
    owner = holder.singleton_class? ? holder.attached_object : holder
    (owner in Module) && NAME.bind_call(owner).to_s.start_with?('InfernoRegression')
  end

  # The methods that a module defines itself in our files.
  def self.from_our_files(holder)
    (holder.instance_methods(false) + holder.private_instance_methods(false)).filter_map do |name|
      file, = holder.instance_method(name).source_location
      "#{name} from #{File.basename(file)}" if file&.start_with?(BOOT_FOLDER)
    end
  end

  # Each method from our files that anybody else's module has: defined there, included, prepended or extended.
  def self.changes
    modules = ObjectSpace.each_object(Module).to_a
    defined = modules.each_with_object({}.compare_by_identity) { |holder, all| all[holder] = from_our_files(holder) }
    modules.reject { |holder| ours?(holder) }.flat_map do |holder|
      holder.ancestors.flat_map { |ancestor| defined.fetch(ancestor, []) }.map { |method| "#{holder}##{method}" }
    end.uniq.sort.join(', ')
  end

  route :get, '/changes', ->(_) { [200, {}, [changes]] }

  group(title: 'Processes') do
    test(title: 'The worker') { run { pass AsReleased.changes } }
    test(title: 'The web process') do
      run { pass get("#{Inferno::Application['base_url']}/custom/as_released/changes", tags: ['first']).response_body }
    end
  end

  group(title: 'Tags') do
    test(title: 'Loses the race') do
      run do
        # As the other process would: after the lookup has found nothing, and before the tag is made.
        tags = Inferno::Repositories::Tags::Model
        tags.define_singleton_method(:create) do |values|
          singleton_class.remove_method(:create)
          create(values)
          create(values)
        end
        stored = Inferno::Repositories::Requests::Model.last
        stored.add_tag('raced')
        pass stored.reload.tags.map(&:name).grep('raced').join
      end
    end
  end
end
