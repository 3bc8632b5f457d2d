apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: ringgroom
spec:
  scaleTargetRef:
    apiVersion: apps/v1
    kind: Deployment
    name: ringgroom
  minReplicas: 2
  maxReplicas: 10
  metrics:
    - type: Resource
      resource:
        name: cpu
        target:
          type: Utilization
          averageUtilization: 70
  behavior:
    # Removing a pod cuts its solves short and moves its streams, so do it seldom.
    scaleDown:
      stabilizationWindowSeconds: 600
      policies:
        - type: Pods
          value: 1
          periodSeconds: 120
