apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources:
  - deployment.yaml
  - services.yaml
  - autoscaler.yaml
  - disruption-budget.yaml
  - network-policy.yaml

# Not includeSelectors, which would also require this label of the network policy's callers.
labels:
  - pairs:
      app.kubernetes.io/name: ringgroom
    includeTemplates: true

# A change to a setting renames the ConfigMap, and so rolls the pods.
configMapGenerator:
  - name: ringgroom
    literals:
      # For a service mesh or an encrypted pod network. The mutual-tls overlay turns it off.
      - RINGGROOM_ALLOW_PLAINTEXT=true
      - RINGGROOM_SHUTDOWN_GRACE=10
      - RINGGROOM_WORKER_MEMORY_MIB=1024
