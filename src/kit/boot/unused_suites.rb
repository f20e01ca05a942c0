require 'fileutils'

module InfernoRegression
  # A third of a large kit's load, and of its memory, goes into the copies of groups that `group from:` puts into suites.
  # Suites that no script uses go without them. All of the kit's own code still runs, and if any of it looks into such a
  # suite, or fails, the kit is loaded again whole.
  module UnusedSuites
    module Copying
      def group(*arguments, **options, &block)
        super unless block.nil? && options.key?(:from) && UnusedSuites.thin?(self)
      end
    end

    module Reading
      def all_children
        UnusedSuites.looking_into(id) if repository.exists?(@id)
        super
      end
    end

    module Finding
      def find(id)
        UnusedSuites.thinned.each_key { |suite| UnusedSuites.looking_into(suite) if id.to_s.start_with?("#{suite}-") }
        super
      end
    end

    # Kept with the compiled code, so that such a kit is loaded twice only once.
    NEEDS_WHOLE = File.join(ORDERS['code_cache'], 'needs-whole-suites')

    class << self
      attr_accessor :phase

      # By their ids.
      def thinned = @thinned ||= {}

      def leave_thin
        return yield if !ORDERS['only_these'] || File.exist?(NEEDS_WHOLE)

        watch
        yield
        load_whole if thinned.any? { |id, suite| id != suite.id || InfernoRegression.uses_of(suite).any? }
      rescue StandardError, ScriptError
        thinned.any? ? load_whole : raise
      ensure
        self.phase = :loaded
      end

      def thin?(runnable)
        runnable = runnable.parent while runnable.parent
        return false unless phase == :loading && runnable < Inferno::TestSuite && InfernoRegression.uses_of(runnable).empty?

        thinned[runnable.id] = runnable
      end

      # Inferno itself looks into every suite once they are loaded, to check and to list them.
      def looking_into(id)
        return unless thinned.key?(id)

        load_whole if phase == :loading
        return unless phase == :testing

        raise "The suite #{id} was loaded without its groups, since no script uses it. Give the kit as a folder with a Gemfile."
      end

      private

      def watch
        [Inferno::TestSuite, Inferno::TestGroup].each { |kind| kind.singleton_class.prepend(Copying) }
        Inferno::TestSuite.singleton_class.prepend(Reading)
        [Inferno::Repositories::TestGroups, Inferno::Repositories::Tests].each { |kind| kind.prepend(Finding) }
        self.phase = :loading
      end

      def load_whole
        puts 'The kit needs the suites that no script uses. Loading it again.'
        FileUtils.mkdir_p(File.dirname(NEEDS_WHOLE))
        FileUtils.touch(NEEDS_WHOLE)
        exec(RbConfig.ruby, $PROGRAM_NAME, JSON.generate(ORDERS))
      end
    end
  end
end
