module InfernoRegression
  # What Inferno's web process and its workers do, once they are forked from the loaded kit.
  module Components
    def self.serve(app)
      require 'puma'
      require 'puma/configuration'
      require 'puma/launcher'
      configuration = Puma::Configuration.new(config_files: ['-']) do |puma|
        OPTIONS['binds'].each { |address| puma.bind address }
        puma.environment ENV.fetch('APP_ENV')
        puma.workers 0
        puma.app app
      end
      start_compiling
      Puma::Launcher.new(configuration).run
    end

    def self.work
      ENV['RUBY_DISABLE_WARMUP'] = '1' # Sidekiq would compact the heap that the processes share.
      require 'sidekiq/cli'
      # This applies the server settings that the kit gave while it was loaded.
      Sidekiq.configure_embed do |config|
        config.on(:startup) { start_working }
        config.death_handlers << Crashes
        config.error_handlers << Crashes.method(:log)
      end
      # Threads share one core and one connection to the database, so runs that go side by side get a process each.
      threads = OPTIONS['workers'] > 1 ? %w[--concurrency 1] : []
      Sidekiq::CLI.instance.parse(['--require', InfernoRegression.entry('worker.rb'), *threads])
      await_redis
      Sidekiq::CLI.instance.run
    end

    # Only once a process has loaded its libraries, whose loading is not worth compiling.
    def self.start_compiling = defined?(RubyVM::YJIT.enable) && RubyVM::YJIT.enable

    # By now Sidekiq has opened the worker's log with its versions.
    def self.start_working
      [FHIR, Sidekiq].each { |library| library.logger.level = InfernoRegression.logger.level }
      start_compiling
      InfernoRegression.say 'working'
    end

    def self.await_redis
      Sidekiq.redis(&:ping)
    rescue RedisClient::ConnectionError
      sleep 0.1
      retry
    end
  end
end
