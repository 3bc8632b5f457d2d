apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: ringgroom
  labels:
    app.kubernetes.io/name: ringgroom
spec:
  selector:
    matchLabels:
      app.kubernetes.io/name: ringgroom
  podMetricsEndpoints:
    - port: metrics
      interval: 15s
