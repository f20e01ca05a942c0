# Reads FHIR texts with fhir_models alone, and then with QuickModels installed. Prints all that a test could tell apart.
require 'fhir_client'
require 'inferno/ext/fhir_models'
require_relative '../../src/kit/boot/quick_models'

texts_file, kit_file = ARGV
texts = JSON.parse(File.read(texts_file))
load kit_file

# Marshal shows each object's class, its variables in their order, and what it shares with another.
def reading(text)
  logged = []
  FHIR.logger = Logger.new(StringIO.new, formatter: ->(level, *, message) { logged << "#{level} #{message[/.*/]}" && '' })
  { objects: Digest::SHA256.hexdigest(Marshal.dump(FHIR.from_contents(text))), logged: }
rescue StandardError => e
  { error: "#{e.message} #{e.backtrace.first}" }
end

library = texts.map { |text| reading(text) }
InfernoRegression::QuickModels.install
answers = texts.zip(library).map do |text, theirs|
  { theirs:, ours: reading(text), isQuick: !InfernoRegression::QuickModels.read(text, FHIR::R4).nil? }
end
print JSON.generate(answers)
