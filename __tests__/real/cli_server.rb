# Loads the Ruby CLI once, and forks it for each call: a line of JSON on the socket, answered with the exit code.
require 'bundler/setup'
require 'json'
require 'socket'
require 'pry'
require 'inferno/config/application'
require 'inferno/apps/cli'
require_relative 'recorded_waits'

def run(call)
  Dir.chdir(call['cwd'])
  $stdin.reopen(File::NULL)
  $stdout.reopen(call['stdout'], 'w')
  $stderr.reopen(call['stderr'], 'w')
  $PROGRAM_NAME = 'inferno'
  ARGV.replace(call['args'])
  Inferno::CLI::Main.start
end

server = UNIXServer.new(ARGV[0])
Thread.new { $stdin.read && exit! } # ends with the process that started it
puts 'ready'
$stdout.flush
loop do
  client = server.accept
  call = JSON.parse(client.gets)
  pid = fork { run(call) }
  Thread.new do
    client.write(Process.wait2(pid).last.exitstatus)
    client.close
  end
end
