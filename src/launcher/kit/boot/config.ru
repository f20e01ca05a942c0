# For a kit that has no config.ru of its own.
require 'inferno'

assets = Inferno::Utils::StaticAssets
use Rack::Static, urls: assets.static_assets_map, root: assets.inferno_path

Inferno::Application.finalize!

# Suite endpoints record their requests only behind this middleware.
use Inferno::Utils::Middleware::RequestLogger
run Inferno::Web.app
