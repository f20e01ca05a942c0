require 'digest'

module InfernoRegression
  # We stand in only for code that we know: not for another version of it, nor for what a kit has changed.
  module Fingerprint
    DIGESTS = Hash.new { |known, file| known[file] = File.file?(file) ? Digest::SHA256.file(file).hexdigest : file }

    # Of the files that hold these methods, and those that they override.
    def self.of(*outermost)
      methods = outermost.flat_map { |method| Enumerator.produce(method, &:super_method).take_while(&:itself) }
      Digest::SHA256.hexdigest(methods.filter_map(&:source_location).map { |file, _| DIGESTS[file] }.join)
    end
  end
end
