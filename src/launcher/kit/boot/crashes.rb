module InfernoRegression
  # Tells of each run whose job Sidekiq has given up, since Inferno leaves such a run as it was.
  module Crashes
    RUN_JOBS = %w[Inferno::Jobs::ExecuteTestRun Inferno::Jobs::ResumeTestRun].freeze

    def self.call(job, error)
      return unless RUN_JOBS.include?(job['class'])

      reason = "#{error.class}: #{error.message.dup.force_encoding('UTF-8').scrub}"
      InfernoRegression.say 'crashed', run: job['args'].first, reason:, origin: error.backtrace.first
    end

    # In the form in which Inferno logs an endpoint's exception, so that raised-errors.ts reads both.
    def self.log(error, context, _config)
      job = context.dig(:job, 'class')
      return if job.nil? || RUN_JOBS.include?(job)

      InfernoRegression.logger.error("[job #{job}] #{error.full_message(highlight: false)}")
    end
  end
end
