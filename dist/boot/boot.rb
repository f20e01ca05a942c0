# Loads a kit once, and forks Inferno's web process and worker from it. application.ts starts this, and reads what it says.
$stdout.sync = true
require 'bundler/setup'
require 'json'
require_relative 'children'
require_relative 'components'
require_relative 'crashes'
require_relative 'kits'
require_relative 'roots'
require_relative 'tag_race'
require_relative 'validators'
require_relative 'warm_up'

module InfernoRegression
  OPTIONS = JSON.parse(ARGV.shift)
  DEBUGGING = ENV['RUNNER_DEBUG'] == '1'

  # How scripts use a suite, or nil when any may be used.
  def self.uses_of(suite)
    OPTIONS['suites']&.select { |use| [suite.id.to_s, suite.title, suite.short_title].include?(use['name']) }
  end

  def self.say(event, **details) = $stdout.write("#{OPTIONS['mark']}#{JSON.generate({ event:, **details })}\n")

  # The kit's own file if it has one, else ours.
  def self.entry(name) = File.exist?(name) ? File.expand_path(name) : File.join(__dir__, name)

  def self.load_application
    require 'bootsnap'
    Bootsnap.setup(cache_dir: OPTIONS['code_cache'], development_mode: false, compile_cache_yaml: false)
    require 'inferno/config/application'
    migrate
    require 'rack'
    app, = Rack::Builder.parse_file(entry('config.ru'))
    app
  end

  # `inferno migrate` would also rewrite a file in the gem. Sequel logs the tables that it looks for as errors.
  def self.migrate
    Inferno::Application.start(:logging)
    logger.level = Logger::FATAL
    Inferno::Application.start(:db)
    database.transaction_mode = :immediate # A transaction that reads first could not wait for another process's write.
    Sequel::Migrator.run(database, File.join(Inferno::Application.root, 'lib/inferno/db/migrations'))
    logger.level = DEBUGGING ? Logger::INFO : Logger::WARN
    database.loggers.clear unless DEBUGGING # Sequel would write out each statement, for the logger to drop it.
  end

  def self.database = Inferno::Application['db.connection']

  def self.logger = Inferno::Application['logger']

  # Ruby leaves an object alone once it has outlived three collections. A child would copy all the heap to get that far.
  # Several workers would also each copy the pages with room left in them, so for those the heap is compacted too.
  def self.settle_heap
    return Process.warmup if OPTIONS['workers'] > 1

    2.times { GC.start(full_mark: false) }
    GC.start
  end

  def self.load_once
    GC.disable # Half of what loading makes is kept, and each collection would search it again.
    app = load_application
    Roots.move_to(OPTIONS['roots']) # Only now, since the kit's .env may name the authorities.
    TagRace.install
    choose_terminology_server
    GC.enable
    settle_heap
    app
  end

  # Only `init` wants the tests that wait, and they take time to find.
  def self.outline = own_suites.then { { ownSuites: _1, waitingTests: OPTIONS['suites']&.any? ? [] : waiting_tests(_1) } }

  def self.start
    say 'bundled', **describe_kits
    app = load_once
    validators = used_validators.select { |validator| warmable?(validator) }
    say 'loaded', validates: validators.any? { ours?(_1) }, warms: validators.any?, outline:, pid: Process.pid
    children = start_children(app)
    keep_warm(validators, children) if OPTIONS['suites'] && validators.any?
    sleep
  end

  def self.start_children(app)
    database.disconnect
    Children.new.tap do |children|
      children.start('web') { Components.serve(app) }
      OPTIONS['workers'].times { children.start('worker') { Components.work } }
    end
  end

  # SIGUSR1 says that the validator is a new one.
  def self.keep_warm(validators, children)
    renewals = Thread::Queue.new
    trap('USR1') { renewals << true }
    loop do
      children.start('warm-up', ends: true) { WarmUp.call(validators) }
      renewals.pop
    end
  end
end

begin
  InfernoRegression.start
rescue StandardError, ScriptError => e
  warn e.backtrace.first(12).reverse, "#{e.message} (#{e.class})"
  InfernoRegression.say 'failed', reason: e.message.scrub.strip.lines.first&.strip, lacks: (e.path if e.is_a?(LoadError))
  exit 1
end
