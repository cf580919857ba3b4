# For Multus. Set `master` to the nodes' process-bus interface. The pods get no IP address on it.
apiVersion: k8s.cni.cncf.io/v1
kind: NetworkAttachmentDefinition
metadata:
  name: process-bus
spec:
  config: '{"cniVersion": "0.3.1", "type": "macvlan", "master": "CHANGE-ME", "mode": "bridge", "ipam": {}}'
