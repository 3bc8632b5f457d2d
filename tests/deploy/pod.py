"""Does for a rendered Deployment what a kubelet would, short of a container."""

import os
import subprocess
from contextlib import contextmanager

from tests.deploy.tools import pod_template, resources
from tests.support.server import Server


class Pod:
    """Its volumes are folders under `folder`, and paths in its settings are moved there."""

    def __init__(self, variant, image, folder, secrets):
        self.spec = pod_template(variant)["spec"]
        [self.container] = self.spec["containers"]
        self._image, self._folder = image, folder
        context = self.spec["securityContext"]
        self._user = {}  # a test that is not run by root already has such a user
        if os.geteuid() == 0:
            self._user = {
                "user": context["runAsUser"],
                "group": context["runAsGroup"],
                "extra_groups": [context["fsGroup"]],
            }
        self._mount_volumes(secrets)
        self.environment = self._read_environment(variant)

    @contextmanager
    def running(self):
        """Yields a `Server` on free loopback ports."""
        arguments = [_on_loopback(argument) for argument in self.container["args"]]
        environment = {name: _on_loopback(value) for name, value in self.environment.items()}
        log_file = self._folder / "log"
        with log_file.open("wb") as log:
            self._folder.chmod(0o555)
            process = subprocess.Popen(
                [self._image.entrypoint, *arguments],
                env=environment,
                cwd=self._folder,
                stdout=log,
                stderr=log,
                **self._user,
            )
        try:
            yield Server(process, log_file)
        finally:
            process.kill()
            process.wait()

    def _mount_volumes(self, secrets):
        volumes = {volume["name"]: volume for volume in self.spec["volumes"]}
        for mount in self.container["volumeMounts"]:
            folder, volume = self._inside(mount["mountPath"]), volumes[mount["name"]]
            folder.mkdir(parents=True)
            for parent in folder.relative_to(self._folder).parents:
                (self._folder / parent).chmod(0o755)
            folder.chmod(0o777 if "emptyDir" in volume else 0o755)
            if secret := volume.get("secret"):
                for name, content in secrets[secret["secretName"]].items():
                    (folder / name).write_bytes(content)
                    (folder / name).chmod(secret["defaultMode"])
                    os.chown(folder / name, -1, *self._user.get("extra_groups", [-1]))

    def _read_environment(self, variant):
        maps = {one["metadata"]["name"]: one["data"] for one in resources(variant, "ConfigMap")}
        environment = self._image.environment | {"HOME": "/"}
        for source in self.container["envFrom"]:
            environment |= maps[source["configMapRef"]["name"]]
        for name, value in environment.items():
            if value.startswith("/") and not name.endswith("PATH"):
                environment[name] = str(self._inside(value))
        # There is no cgroup here to set the quota.
        return {"RINGGROOM_WORKERS": self.container["resources"]["limits"]["cpu"]} | environment

    def _inside(self, path):
        return self._folder / path.lstrip("/")


def _on_loopback(setting):
    before, wildcard, _port = setting.partition("0.0.0.0:")
    return f"{before}127.0.0.1:0" if wildcard else setting
