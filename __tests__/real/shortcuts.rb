# A suite whose tests hold the worker's shortcuts against the code that they stand in for.
class Shortcuts < Inferno::TestSuite
  id :shortcuts

  # Gives the block's value, and how often it called a method.
  def self.counting(name, &block)
    calls = 0
    trace = TracePoint.new(:call) { |point| calls += 1 if point.method_id == name }
    [trace.enable(&block), calls]
  end

  group(title: 'Group') do
    test(title: 'Builds FHIR objects') do
      run do
        resource, slow = Shortcuts.counting(:convert_primitive) do
          FHIR.from_contents('{"resourceType":"Patient","name":[{"family":"A"}]}')
        end
        assert [resource.name.first.family, slow] == ['A', 0], "#{slow} values were left to the library"
      end
    end

    test(title: 'Stores headers') do
      run do
        ours, theirs = Array.new(2) { Inferno::Repositories::Requests.new }
        theirs.define_singleton_method(:create_headers, theirs.method(:create_headers).super_method.unbind)
        result_id = Inferno::Repositories::Results.new.current_results_for_test_session(test_session_id).first.id
        store = lambda do |repository, value|
          made = repository.create(
            verb: 'get', url: 'http://localhost', direction: 'outgoing', status: 200, test_session_id:, result_id:,
            request_headers: [{ name: 'z', value: '1', type: 'response' }, { name: 'a', value: }],
            response_headers: [{ name: 'z', value: '2' }, { name: 'z', value: '2' }]
          )
          [made, repository.find_full_request(made.id)].map { |request| request.headers.map { [_1.type, _1.name, _1.value] } }
        rescue StandardError => e
          e.message
        end

        plain = ['', 'text', %q('a' "b" \\ ? :c %s), 'bytes'.b, '007']
        [*plain, nil, 7, :json, ['a'], 'é', "\xFF".b, "a\0b", "a\nb", 'a'.encode('UTF-16LE')].each do |value|
          stored, one_by_one = Shortcuts.counting(:add_associated_object) { store.call(ours, value) }
          assert stored == store.call(theirs, value), "#{value.inspect} gave #{stored.inspect}"
          assert one_by_one.zero? == plain.include?(value), "#{value.inspect} took the wrong way"
        end
      end
    end

    test(title: 'Owns its memory') do
      run do
        kilobytes = ->(kind) { File.read('/proc/self/smaps_rollup')[/^#{kind}: +(\d+)/, 1].to_f }
        is_own = -> { kilobytes.call('Shared_Dirty') < kilobytes.call('Private_Dirty') / 10 }
        300.times { is_own.call ? break : sleep(0.1) }
        assert is_own.call, "#{kilobytes.call('Shared_Dirty')} kB are still shared"
      end
    end

    test(title: 'Loads YAML') do
      run do
        path = 'tmp/metadata.yml'
        File.write(path, ":a: &list [1]\n:b: *list\n")
        YAML.load_file(path, aliases: true)[:a] << 2
        again, parses = Shortcuts.counting(:parse) { YAML.load_file(path, aliases: true) }
        assert [again, parses] == [{ a: [1], b: [1] }, 0], "#{again} after #{parses} parses"
        assert again[:a].equal?(again[:b]), 'an alias became a copy'
        assert YAML.load_file(path, aliases: true, freeze: true).frozen?, 'freeze was lost'
        assert (YAML.load_file(path) rescue $!).is_a?(Psych::BadAlias), 'aliases were let through'
        File.write(path, ":a: 3\n")
        assert YAML.load_file(path, aliases: true) == { a: 3 }, 'a change to the file was missed'
      end
    end
  end
end
