require 'smart_app_launch_test_kit'
