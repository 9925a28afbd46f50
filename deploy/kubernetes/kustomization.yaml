# kubectl apply -k deploy/kubernetes
# A changed tarjoman.toml gets a ConfigMap of a new name, which rolls the pods.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - deployment.yaml
  - service.yaml
  - scaling.yaml
  - redis.yaml
configMapGenerator:
  - name: tarjoman
    files:
      - tarjoman.toml
images:
  - name: tarjoman
    newName: registry.example.org/tarjoman # where you pushed deploy/docker/Dockerfile's image
    newTag: 0.1.0
