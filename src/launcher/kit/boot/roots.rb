require 'fileutils'
require 'openssl'

module InfernoRegression
  # The FHIR client has OpenSSL read all of SSL_CERT_FILE for each request, which takes longer than most requests do.
  # From SSL_CERT_DIR, where a certificate is named by the hash of its subject, OpenSSL reads only those that it needs.
  module Roots
    # Any fault leaves both variables as they were, which is only slower.
    def self.move_to(folder)
      paths = write(certificates_in(ENV.fetch('SSL_CERT_FILE', OpenSSL::X509::DEFAULT_CERT_FILE)), folder)
      ENV['SSL_CERT_DIR'] = [folder, ENV.fetch('SSL_CERT_DIR', OpenSSL::X509::DEFAULT_CERT_DIR)].join(File::PATH_SEPARATOR)
      ENV['SSL_CERT_FILE'] = paths.last # Unset, it would mean the machine's whole file, and an empty one is an error.
    rescue StandardError => e
      warn "The certificate authorities stay in one file, so https is slower: #{e.message}"
    end

    # OpenSSL trusts none of a file that has a broken entry, and an entry of another kind may hold a rule of its own.
    def self.certificates_in(file)
      OpenSSL::X509::Store.new.add_file(file)
      certificates = OpenSSL::X509::Certificate.load_file(file)
      raise "#{file} holds more than certificates" unless certificates.size == File.binread(file).scan('-----BEGIN ').size

      certificates
    end

    # Namesakes share a file, since OpenSSL looks no further once it knows one of them.
    def self.write(certificates, folder)
      raise "#{folder} cannot stand in a list of paths" if folder.include?(File::PATH_SEPARATOR)

      FileUtils.mkdir_p(folder)
      certificates.group_by { _1.subject.hash }.map do |hash, namesakes|
        File.join(folder, format('%08x.0', hash)).tap { |path| File.write(path, namesakes.map(&:to_pem).join) }
      end
    end
  end
end
