from common.middleware import Handler


def session_guard(get_response: Handler) -> Handler:
    return get_response
