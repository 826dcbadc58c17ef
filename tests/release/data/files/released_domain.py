"""A user's own domain, written for the release."""


class Doubling:
    start = 1

    def __init__(self, target, fails=False):
        self.target, self.fails = target, fails

    def successors(self, number):
        if self.fails:
            raise RuntimeError("asked to fail")
        return [("add", number + 1, 1), ("double", 2 * number, 1.5)] if number < self.target else []

    def is_goal(self, number):
        return number == self.target

    def h(self, number):
        return 1
