# node-gyp-build drives node-gyp; this hands the work to CMakeLists.txt.
{
  "targets": [
    {
      "target_name": "tristim",
      "type": "none",
      "actions": [
        {
          "action_name": "cmake",
          "inputs": ["CMakeLists.txt"],
          "outputs": ["build/cmake/Release/tristim.node"],
          "action": ["node", "scripts/build-addon.mjs"]
        }
      ],
      "copies": [{ "destination": "<(PRODUCT_DIR)", "files": ["build/cmake/Release/tristim.node"] }]
    }
  ]
}
