import subprocess

from tests.support import program


def make_certificates(folder):
    """ca, a server and a client that it has signed, and a stranger: each as NAME.pem and NAME.key."""
    for name in ("ca", "stranger", "server", "client"):
        command = f"req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN={name}"
        command += f" -keyout {name}.key -out {name}.pem"
        if name in ("server", "client"):
            command += " -CA ca.pem -CAkey ca.key -addext basicConstraints=CA:FALSE"
            command += " -addext subjectAltName=DNS:localhost"
        else:
            command += " -addext keyUsage=keyCertSign"
        subprocess.run([program("openssl"), *command.split()], cwd=folder, check=True, capture_output=True)
