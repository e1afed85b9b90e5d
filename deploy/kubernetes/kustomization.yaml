# docs/deploy.md gives the secret to make first. Then: kubectl apply --kustomize deploy/kubernetes
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: fluxfloor
resources:
  - postgres.yaml
  - redis.yaml
  - results.yaml
  - api.yaml
  - worker.yaml
  - worker-scaling.yaml
images:
  - name: fluxfloor
    newName: registry.example.org/fluxfloor
    newTag: 0.3.0
