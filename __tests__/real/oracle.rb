# Runs the gem's own comparer on results from a file, with no server. Prints each case's verdict, JSON and CSV.
require 'inferno/config/application'
require 'inferno/apps/cli'

class Oracle < Inferno::CLI::Session::SessionCompare
  attr_accessor :expected_results, :session_results

  def short_id_map = {}
end

answers = JSON.parse(File.read(ARGV[0])).map do |example|
  oracle = Oracle.new('none', example['options'].symbolize_keys)
  oracle.expected_results = example['expected']
  oracle.session_results = example['actual']
  next { matched: oracle.results_match? } if example['verdict_only']

  { matched: oracle.results_match?, results: oracle.compared_results.map(&:to_h), csv: oracle.compared_results_as_csv }
rescue RegexpError, IndexError => e
  { error: e.message.scrub }
end
print JSON.generate(answers)
