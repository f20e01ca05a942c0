require 'inferno'

Inferno::Application.finalize!

# Suite endpoints record their requests only behind this middleware.
use Inferno::Utils::Middleware::RequestLogger
run Inferno::Web.app
