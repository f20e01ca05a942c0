require 'fileutils'
require 'openssl'

module InfernoRegression
  # The FHIR client has OpenSSL read all of SSL_CERT_FILE for each request, which takes longer than most requests do.
  # From SSL_CERT_DIR, where a certificate is named by the hash of its subject, OpenSSL reads only those that it needs.
  module Roots
    def self.move_to_folder(file)
      folder = FileUtils.mkdir_p("#{file}.d").first
      # Namesakes share a file, since OpenSSL looks no further once it knows one of them.
      paths = OpenSSL::X509::Certificate.load_file(file).group_by { _1.subject.hash }.map do |hash, namesakes|
        File.join(folder, format('%08x.0', hash)).tap { |path| File.write(path, namesakes.map(&:to_pem).join) }
      end
      ENV['SSL_CERT_DIR'] = [folder, ENV.fetch('SSL_CERT_DIR', OpenSSL::X509::DEFAULT_CERT_DIR)].join(File::PATH_SEPARATOR)
      ENV['SSL_CERT_FILE'] = paths.last # Unset, it would mean the machine's whole file, and an empty one is an error.
    end
  end
end
