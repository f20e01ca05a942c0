require 'securerandom'
require_relative 'fingerprint'

module InfernoRegression
  # Inferno writes each header of a request by itself, and reads it back. This writes the same rows in one statement.
  module QuickHeaders
    # Of the code that this stands in for: Inferno 1.6.0.
    FINGERPRINT = 'e8ce94f652671a02f85e8713b037a62e2e71282fadfe8a12877faf28f39e502a'.freeze
    PRINTABLE = /\A[ -~]*\z/

    def self.install
      requests = Inferno::Repositories::Requests
      return unless requests.method_defined?(:create_headers)

      saving = %i[before_create validate].map { |name| Inferno::Repositories::Headers::Model.instance_method(name) }
      requests.prepend(self) if Fingerprint.of(requests.instance_method(:create_headers), *saving) == FINGERPRINT
    end

    # Sequel converts or refuses anything else.
    def self.plain?(header)
      header.is_a?(Hash) && header.except(:type, :name, :value).empty? &&
        header.values_at(:name, :value).all? { |text| text.instance_of?(String) && text.b.match?(PRINTABLE) }
    end

    def create_headers(request, params)
      sides = { 'request' => params[:request_headers], 'response' => params[:response_headers] }.compact
      return super unless sides.values.all? { |headers| headers.is_a?(Array) && headers.all? { QuickHeaders.plain?(_1) } }

      rows = sides.flat_map do |type, headers|
        headers.map { { id: SecureRandom.uuid, request_id: request.index, type:, name: _1[:name], value: _1[:value] } }
      end
      headers_repo.db.multi_insert(rows)
      rows.map { |row| headers_repo.build_entity(row) }
    end
  end
end
