# The Ruby CLI acts on a wait as soon as the run says `waiting`. If its poll comes while the worker still writes the groups'
# results, or just after an endpoint has ended the wait, its verdict is a matter of luck. Here such a poll reads as
# `running`, so the CLI asks again. The API cannot tell a group's own result from a roll-up, but the database can.
require 'sqlite3'

module RecordedWaits
  OWN_RESULT_AFTER_WAIT = <<~SQL.freeze
    SELECT 1 FROM test_runs run
    JOIN results wait ON wait.test_run_id = run.id AND wait.result = 'wait'
    JOIN results own ON own.test_run_id = run.id AND own.rowid >= wait.rowid AND own.input_json IS NOT NULL
    WHERE run.id = ? AND wait.test_id = ?
      AND coalesce(own.test_id, own.test_group_id, own.test_suite_id) = coalesce(run.test_id, run.test_group_id, run.test_suite_id)
  SQL

  def fetch_session_status(...)
    status = super
    status['status'] == 'waiting' && !recorded?(status) ? status.merge('status' => 'running') : status
  end

  def recorded?(status)
    database = SQLite3::Database.new(ENV.fetch('SAMPLE_DATABASE'), readonly: true)
    database.busy_timeout = 60_000
    database.execute(OWN_RESULT_AFTER_WAIT, status.values_at('id', 'last_test_executed')).any?
  ensure
    database&.close
  end
end

Inferno::CLI::ExecuteScript.prepend(RecordedWaits)
