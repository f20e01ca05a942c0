module InfernoRegression
  # A forked process copies each page of its heap when it first writes there, which holds up a test each time. This has
  # Linux make the copies ahead, on another core. What the pages hold stays as it is.
  module OwnMemory
    MADV_POPULATE_WRITE = 23
    # The start and end of a private mapping with no file behind it, and how many kB of it are still shared.
    MAPPING = /^(\h+)-(\h+) rw-p \h+ 00:00 .*?^Shared_Dirty: +(\d+)/m
    WORTHWHILE_KB = 1000

    def self.claim
      require 'fiddle'
      arguments = [Fiddle::TYPE_VOIDP, Fiddle::TYPE_SIZE_T, Fiddle::TYPE_INT]
      madvise = Fiddle::Function.new(Fiddle::Handle::DEFAULT['madvise'], arguments, Fiddle::TYPE_INT)
      File.binread('/proc/self/smaps').scan(MAPPING) do |from, to, shared|
        madvise.call(from.hex, to.hex - from.hex, MADV_POPULATE_WRITE) if shared.to_i > WORTHWHILE_KB
      end
    rescue LoadError, StandardError
      nil # It only ever saves time, and needs both Linux and Fiddle.
    end
  end
end
