development:
  adapter: sqlite
  database: <%= ENV.fetch('SAMPLE_DATABASE', ':memory:').to_json %>
  max_connections: 10
