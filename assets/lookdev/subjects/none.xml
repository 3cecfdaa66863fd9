<!-- For a whole asset, which is added afterwards. -->
<scene version="3.0.0"/>
