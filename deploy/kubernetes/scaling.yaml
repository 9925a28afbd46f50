apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: tarjoman
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: tarjoman }
  minReplicas: 2
  maxReplicas: 8 # a target can see this many times its `connections`
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: { type: Utilization, averageUtilization: 80 }
  behavior:
    # Removing a pod ends its Z39.50 sessions, so shrink slowly.
    scaleDown:
      stabilizationWindowSeconds: 900
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: tarjoman
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app: tarjoman }
