import os


def P(name, default):
    return type(default)(os.environ.get(name, default))


def log(*a):
    if os.environ.get("LOG"):
        print(*a, flush=True)
