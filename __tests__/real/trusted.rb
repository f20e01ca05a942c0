# Prints which of some URLs the FHIR client trusts, before and after the authorities move to a folder.
require 'json'
require 'rest-client'
require_relative '../../src/launcher/kit/boot/roots'

folder, file, own_folder, *urls = ARGV
ENV['SSL_CERT_FILE'] = file
ENV['SSL_CERT_DIR'] = own_folder

trusted = lambda do
  urls.map do |url|
    RestClient.get(url).code == 200
  rescue RestClient::SSLCertificateNotVerified, OpenSSL::SSL::SSLError
    false
  end
end

before = trusted.call
InfernoRegression::Roots.move_to(folder)
puts JSON.generate({ before:, after: trusted.call, moved: ENV.fetch('SSL_CERT_FILE') != file })
