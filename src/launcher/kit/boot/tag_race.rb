module InfernoRegression
  # The one change that we make to Inferno. To tag a request, it looks the tag up and creates it if there is none. The web
  # process and the worker can both find none, and the second then fails on "UNIQUE constraint failed: tags.name", which
  # turns a test into an error. A database that lasts has its tags after one run, but ours is new each time.
  module TagRace
    def self.install = Inferno::Repositories::Requests::Model.prepend(self)

    def add_tag(...)
      super
    rescue Sequel::UniqueConstraintViolation
      super # The tag is there now.
    end
  end
end
