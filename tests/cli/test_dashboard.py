import socket

from mrp_core.cli import main


def test_a_port_that_cannot_be_used_is_refused(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["dashboard", "--port", str(taken.getsockname()[1])]) == 2
    assert "in use" in capsys.readouterr().err
    assert main(["dashboard", "--port", "70000"]) == 2
