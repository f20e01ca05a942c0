module InfernoRegression
  # Forked processes, whose lines and ends are passed on under their names.
  class Children
    def initialize
      @readers = []
      @pids = []
      trap('TERM') { stop }
    end

    def start(component, ends: false, &work)
      reader, writer = IO.pipe
      @readers << reader
      pid = fork do
        trap('TERM', 'DEFAULT')
        @readers.each(&:close)
        [$stdout, $stderr].each { |stream| stream.reopen(writer).sync = true }
        Process.setproctitle("inferno #{component}")
        work.call
        exit!(true) # Ruby's own exit would walk through all the heap.
      end
      @pids << pid
      writer.close
      relay = Thread.new { reader.each_line(chomp: true) { |line| pass_on(component, line) } }
      Thread.new { watch(component, pid, relay, ends) }
    end

    private

    # Nothing of theirs is worth saving, and Sidekiq would take seconds to leave.
    def stop
      Process.kill('KILL', *@pids) if @pids.any?
      Process.waitall
    ensure
      exit!
    end

    def pass_on(component, line)
      return $stdout.write("#{line}\n") if line.b.start_with?(OPTIONS['mark'])

      InfernoRegression.say 'line', component:, text: line.force_encoding('UTF-8').scrub
    end

    def watch(component, pid, relay, ends)
      _, status = Process.wait2(pid)
      @pids.delete(pid)
      relay.join(1)
      return if ends && status.success?

      text = status.signaled? ? "was ended by SIG#{Signal.signame(status.termsig)}" : "exited with code #{status.exitstatus}"
      InfernoRegression.say 'died', component:, text:
    rescue Errno::ECHILD
      nil # It was stopped.
    end
  end
end
