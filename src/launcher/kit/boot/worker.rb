# For a kit that has no worker.rb of its own. Sidekiq insists on a file, though everything is loaded by now.
